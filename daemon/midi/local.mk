daemon_libdaemon_la_SOURCES += \
	daemon/midi/autoconnect.c daemon/midi/autoconnect.h \
	daemon/midi/device-watch.c daemon/midi/device-watch.h \
	daemon/midi/echo.c daemon/midi/echo.h \
	daemon/midi/holders.c daemon/midi/holders.h \
	daemon/midi/input.c daemon/midi/input.h \
	daemon/midi/live.c daemon/midi/live.h \
	daemon/midi/message.h \
	daemon/midi/midi.c daemon/midi/midi.h \
	daemon/midi/outlet.c daemon/midi/outlet.h \
	daemon/midi/port.c daemon/midi/port.h \
	daemon/midi/senders.c daemon/midi/senders.h \
	daemon/midi/timing.c daemon/midi/timing.h \
	daemon/midi/translate.c daemon/midi/translate.h

midi_tests = tests/unit/midi-live tests/unit/midi-senders tests/unit/midi-timing
check_PROGRAMS += $(midi_tests)
TESTS += $(midi_tests)
tests_unit_midi_live_LDADD = $(DAEMON_LIBS) $(CMOCKA_LIBS)
tests_unit_midi_senders_LDADD = $(DAEMON_LIBS) $(CMOCKA_LIBS)
tests_unit_midi_timing_LDADD = $(DAEMON_LIBS) $(CMOCKA_LIBS)

# A library to preload: so shared, with its symbols visible, and without the sanitizers.
check_LTLIBRARIES += tests/support/audio-guard.la
# With tail calls, LeakSanitizer still sees which blocks are the dynamic loader's own.
tests_support_audio_guard_la_CFLAGS = $(WARNING_CFLAGS) -foptimize-sibling-calls
tests_support_audio_guard_la_LDFLAGS = -module -avoid-version -rpath /nowhere

midi_scripts = tests/integration/test_audio_thread.py tests/integration/test_live_midi.py
TESTS += $(midi_scripts)
EXTRA_DIST += $(midi_scripts)

dist_doc_DATA += docs/midi-chart.md docs/musicians.md docs/plugin-panel.png

check_PROGRAMS += tests/bench/live-levels
tests_bench_live_levels_LDADD = common/libcommon.la lib/libcore.la
GM_SONGS = /usr/share/games/openttd/baseset/openmsx/*.mid

.PHONY: bench-levels
bench-levels: tests/bench/live-levels
	@tests/bench/live-levels $(GM_SONGS)
