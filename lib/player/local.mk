smafinclude_HEADERS += lib/include/smaf/event.h lib/include/smaf/player.h lib/include/smaf/synth.h
lib_libcore_la_SOURCES += \
	lib/player/fader.c lib/player/fader.h \
	lib/player/live-state.c \
	lib/player/live.c lib/player/live.h \
	lib/player/load.c lib/player/load.h \
	lib/player/loudness.c lib/player/loudness.h \
	lib/player/message-queue.c lib/player/message-queue.h \
	lib/player/midi-parser.c lib/player/midi-parser.h \
	lib/player/plan.c lib/player/plan.h \
	lib/player/player.c \
	lib/player/programs.c lib/player/programs.h \
	lib/player/receiver.c lib/player/receiver.h \
	lib/player/record.c lib/player/record.h \
	lib/player/reporter.c lib/player/reporter.h \
	lib/player/resampler.c lib/player/resampler.h \
	lib/player/timeline.c lib/player/timeline.h \
	lib/player/transport.c lib/player/transport.h \
	lib/player/usage.c lib/player/usage.h

player_tests = tests/unit/live-messages tests/unit/live-state \
	tests/unit/player-endings tests/unit/player-output tests/unit/player-seek \
	tests/unit/player-timeline tests/unit/player-volume
check_PROGRAMS += $(player_tests)
TESTS += $(player_tests)
EXTRA_DIST += tests/unit/exclusives.h tests/unit/live-fixture.h tests/unit/player-fixture.h
