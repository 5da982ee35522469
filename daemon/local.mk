# The parser of requests, which smafctl also uses, to check its arguments.
noinst_LTLIBRARIES += daemon/librequest.la
daemon_librequest_la_SOURCES = \
	common/refusal.c common/refusal.h \
	common/request.c common/request.h \
	common/play-options.c common/play-options.h \
	common/value.c common/value.h

# All of the daemon but main, so that tests link the real thing. Link $(DAEMON_LIBS).
noinst_LTLIBRARIES += daemon/libdaemon.la
daemon_libdaemon_la_SOURCES = \
	daemon/base/clock.h \
	daemon/core/core.c daemon/core/core.h \
	daemon/feedback/feedback.c daemon/feedback/feedback.h \
	daemon/base/log.c daemon/base/log.h \
	daemon/system/memory.c daemon/system/memory.h \
	daemon/module.h \
	daemon/modules.c \
	daemon/base/realtime.c daemon/base/realtime.h \
	daemon/core/reload.c daemon/core/reload.h \
	daemon/base/ring.c daemon/base/ring.h \
	daemon/base/rtkit.c daemon/base/rtkit.h \
	daemon/system/service.c daemon/system/service.h \
	daemon/config/resolve.c daemon/config/resolve.h \
	daemon/base/threads.c daemon/base/threads.h \
	daemon/base/timer.c daemon/base/timer.h \
	daemon/config/tones.c daemon/config/tones.h \
	daemon/base/worker.c daemon/base/worker.h \
	daemon/audio/audio.c daemon/audio/audio.h \
	daemon/audio/converter.c daemon/audio/converter.h \
	daemon/audio/device.c daemon/audio/device.h \
	daemon/audio/mixer.c daemon/audio/mixer.h \
	daemon/audio/notice.h \
	daemon/audio/source.h \
	daemon/audio/feeder.c daemon/audio/feeder.h \
	daemon/audio/thread.c daemon/audio/thread.h \
	daemon/audio/mixer-input.c daemon/audio/mixer-input.h \
	daemon/config/config.c daemon/config/config.h \
	daemon/config/keys.c daemon/config/keys.h \
	daemon/config/lines.c daemon/config/lines.h \
	daemon/config/parse.c \
	daemon/core/access.c daemon/core/access.h \
	daemon/socket/commands.c daemon/socket/commands.h \
	daemon/socket/connection.c daemon/socket/connection.h \
	daemon/socket/events.c daemon/socket/events.h \
	daemon/socket/intake.c daemon/socket/intake.h \
	daemon/socket/listener.c daemon/socket/listener.h \
	daemon/core/load.c daemon/core/load.h \
	daemon/core/output-control.c daemon/core/output-control.h \
	daemon/socket/play.c daemon/socket/play.h \
	daemon/core/playback.c daemon/core/playback.h \
	daemon/core/playhead.h \
	daemon/core/policy.c daemon/core/policy.h \
	daemon/socket/status.c daemon/socket/status.h
daemon_libdaemon_la_LIBADD = daemon/librequest.la $(ALSA_LIBS) $(SYSTEMD_LIBS) $(INIH_LIBS) \
	$(SPEEXDSP_LIBS) -lpthread
DAEMON_LIBS = daemon/libdaemon.la common/libcommon.la lib/libcore.la

bin_PROGRAMS += smafd
smafd_SOURCES = daemon/main.c
smafd_LDADD = $(DAEMON_LIBS)

# These hold SYSCONFDIR, which a second run of configure may change.
daemon/main.$(OBJEXT) daemon/config/config.lo: Makefile

# The bundled tones, as lists of bytes.
tone_includes = daemon/tone-alarm.inc daemon/tone-call.inc daemon/tone-message.inc
CLEANFILES += $(tone_includes)
daemon/config/tones.lo: $(tone_includes)
$(tone_includes): $(built_tones)
	$(AM_V_at)$(MKDIR_P) daemon
	$(AM_V_GEN)tone=conf/tones/$$(echo $@ | $(SED) 's/.*tone-//; s/inc$$/mmf/'); \
	od -An -v -tu1 $$tone | $(SED) 's/[0-9][0-9]*/&,/g' >$@

EXTRA_DIST += tests/bench/service.py
.PHONY: bench-service
bench-service: all tests/alsa-card.la
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/bench/service.py

dist_man_MANS += docs/smafd.8 docs/smafd.conf.5 docs/smafd-protocol.7
dist_doc_DATA += docs/architecture.md docs/ringtone-service.md

include daemon/midi/local.mk
include daemon/display/local.mk

check_PROGRAMS += tests/unit/daemon-config tests/unit/daemon-request
TESTS += tests/unit/daemon-config tests/unit/daemon-request
tests_unit_daemon_config_LDADD = $(DAEMON_LIBS) $(CMOCKA_LIBS)
tests_unit_daemon_request_LDADD = $(DAEMON_LIBS) $(CMOCKA_LIBS)

daemon_tests = \
	tests/integration/test_daemon_device.py \
	tests/integration/test_daemon_endurance.py \
	tests/integration/test_daemon_events.py \
	tests/integration/test_daemon_limits.py \
	tests/integration/test_daemon_play.py \
	tests/integration/test_daemon_policy.py \
	tests/integration/test_daemon_protocol.py \
	tests/integration/test_daemon_service.py \
	tests/integration/test_smafctl.py
TESTS += $(daemon_tests)
EXTRA_DIST += $(daemon_tests) tests/support/listening.py tests/support/private_daemon.py \
	tests/support/sound_card.py tests/support/sound_servers.py

# Playing through PulseAudio and PipeWire. These two packages conflict, and to install either could
# take away a desktop's own sound server, so they are only unpacked. That needs the network.
server_packages = pulseaudio pipewire-alsa
EXTRA_DIST += tests/integration/test_daemon_servers.py
tests/servers/unpacked:
	$(MKDIR_P) $(@D)
	cd $(@D) && apt-get -qq download $(server_packages) && \
	    for package in *.deb; do dpkg-deb -x $$package . && rm $$package || exit; done
	touch $@

.PHONY: check-servers clean-servers
check-servers: all tests/servers/unpacked
	$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B -m pytest -q -p no:cacheprovider \
	    $(srcdir)/tests/integration/test_daemon_servers.py
clean-local: clean-servers
clean-servers:
	rm -rf tests/servers

# Without -rpath, libtool would not make a shared object of it.
check_LTLIBRARIES += tests/alsa-card.la
tests_alsa_card_la_SOURCES = tests/support/alsa-card.c
tests_alsa_card_la_LIBADD = $(ALSA_LIBS)
tests_alsa_card_la_LDFLAGS = -module -avoid-version -rpath '$(abs_builddir)'

check_PROGRAMS += tests/smafd-starved
tests_smafd_starved_SOURCES = daemon/main.c tests/support/starve.c
tests_smafd_starved_LDADD = $(DAEMON_LIBS)
tests_smafd_starved_LDFLAGS = $(AM_LDFLAGS) \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=strdup \
	-Wl,--wrap=pthread_create,--wrap=sd_event_add_io,--wrap=sd_event_add_time \
	-Wl,--wrap=sd_event_add_defer
