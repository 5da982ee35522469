daemon_libdaemon_la_SOURCES += \
	daemon/audio/audio.c daemon/audio/audio.h \
	daemon/audio/device.c daemon/audio/device.h \
	daemon/audio/mixer.c daemon/audio/mixer.h \
	daemon/audio/mixer-input.c daemon/audio/mixer-input.h \
	daemon/audio/notice.h \
	daemon/audio/overload.c daemon/audio/overload.h \
	daemon/audio/source.h \
	daemon/audio/thread.c daemon/audio/thread.h \
	daemon/audio/alsa/alsa.c daemon/audio/alsa/alsa.h \
	daemon/audio/alsa/converter.c daemon/audio/alsa/converter.h \
	daemon/audio/alsa/feeder.c daemon/audio/alsa/feeder.h \
	daemon/audio/alsa/pcm.c daemon/audio/alsa/pcm.h \
	daemon/audio/alsa/queue.c daemon/audio/alsa/queue.h \
	daemon/audio/pipewire/pipewire.h

if HAVE_PIPEWIRE
daemon_libdaemon_la_SOURCES += \
	daemon/audio/pipewire/pipewire.c \
	daemon/audio/pipewire/server.c daemon/audio/pipewire/server.h \
	daemon/audio/pipewire/stream.c daemon/audio/pipewire/stream.h
daemon_libdaemon_la_LIBADD += $(PIPEWIRE_LIBS)
endif

# Playing through PulseAudio and PipeWire. These two packages conflict, and to install either could
# take away a desktop's own sound server, so they are only unpacked. That needs the network.
server_packages = pulseaudio pipewire-alsa
EXTRA_DIST += tests/integration/test_daemon_servers.py tests/support/fake_sequencer.py
tests/servers/unpacked:
	$(MKDIR_P) $(@D)
	cd $(@D) && apt-get -qq download $(server_packages) && \
	    for package in *.deb; do dpkg-deb -x $$package . && rm $$package || exit; done
	touch $@

.PHONY: check-servers clean-servers
check-servers: all tests/servers/unpacked tests/fake-sequencer.la tests/support/audio-guard.la
	$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B -m pytest -q -p no:cacheprovider \
	    $(srcdir)/tests/integration/test_daemon_servers.py $(PYTEST_FLAGS)
clean-local: clean-servers
clean-servers:
	rm -rf tests/servers

# Without -rpath, libtool would not make a shared object of it.
check_LTLIBRARIES += tests/alsa-card.la
tests_alsa_card_la_SOURCES = tests/support/alsa-card.c
tests_alsa_card_la_LIBADD = $(ALSA_LIBS)
tests_alsa_card_la_LDFLAGS = -module -avoid-version -rpath '$(abs_builddir)'

check_LTLIBRARIES += tests/fake-sequencer.la
tests_fake_sequencer_la_SOURCES = tests/support/fake-sequencer.c
tests_fake_sequencer_la_CFLAGS = $(WARNING_CFLAGS)
tests_fake_sequencer_la_LDFLAGS = -module -avoid-version -rpath '$(abs_builddir)'
