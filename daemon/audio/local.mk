daemon_libdaemon_la_SOURCES += \
	daemon/audio/audio.c daemon/audio/audio.h \
	daemon/audio/converter.c daemon/audio/converter.h \
	daemon/audio/device.c daemon/audio/device.h \
	daemon/audio/feeder.c daemon/audio/feeder.h \
	daemon/audio/mixer.c daemon/audio/mixer.h \
	daemon/audio/mixer-input.c daemon/audio/mixer-input.h \
	daemon/audio/notice.h \
	daemon/audio/source.h \
	daemon/audio/thread.c daemon/audio/thread.h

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
