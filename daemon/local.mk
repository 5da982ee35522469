# All of the daemon but main, so that tests link the real thing. Link $(DAEMON_LIBS).
noinst_LTLIBRARIES += daemon/libdaemon.la
daemon_libdaemon_la_SOURCES =
daemon_libdaemon_la_LIBADD = $(ALSA_LIBS) $(SYSTEMD_LIBS) $(INIH_LIBS) \
	$(SPEEXDSP_LIBS) -lpthread
DAEMON_LIBS = daemon/libdaemon.la common/libcommon.la lib/libbase.la lib/libsmaf.la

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
dist_doc_DATA += docs/architecture.md docs/ringtone-service.md docs/sound-servers.md

include daemon/base/local.mk
include daemon/config/local.mk
include daemon/audio/local.mk
include daemon/core/local.mk
include daemon/socket/local.mk
include daemon/midi/local.mk
include daemon/display/local.mk
include daemon/feedback/local.mk
include daemon/system/local.mk

check_PROGRAMS += tests/unit/daemon-config tests/unit/daemon-request
TESTS += tests/unit/daemon-config tests/unit/daemon-request
tests_unit_daemon_config_LDADD = $(DAEMON_LIBS) $(CMOCKA_LIBS)
tests_unit_daemon_request_LDADD = $(DAEMON_LIBS) $(CMOCKA_LIBS)

daemon_tests = \
	tests/integration/test_daemon_budgets.py \
	tests/integration/test_daemon_device.py \
	tests/integration/test_daemon_endurance.py \
	tests/integration/test_daemon_events.py \
	tests/integration/test_daemon_limits.py \
	tests/integration/test_daemon_mishaps.py \
	tests/integration/test_daemon_play.py \
	tests/integration/test_daemon_policy.py \
	tests/integration/test_daemon_protocol.py \
	tests/integration/test_daemon_service.py \
	tests/integration/test_smafctl.py
TESTS += $(daemon_tests)
EXTRA_DIST += $(daemon_tests) tests/support/heavy_files.py tests/support/listening.py \
	tests/support/private_daemon.py \
	tests/support/sound_card.py tests/support/sound_servers.py

check_PROGRAMS += tests/smafd-starved
tests_smafd_starved_SOURCES = daemon/main.c tests/support/starve.c
# With the library inside it, where --wrap reaches.
tests_smafd_starved_LDADD = daemon/libdaemon.la common/libcommon.la lib/libcore.la
tests_smafd_starved_LDFLAGS = $(AM_LDFLAGS) \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=strdup \
	-Wl,--wrap=pthread_create,--wrap=sd_event_add_io,--wrap=sd_event_add_time \
	-Wl,--wrap=sd_event_add_defer,--wrap=reallocarray
