smafinclude_HEADERS += lib/include/smaf/player.h
lib_libcore_la_SOURCES += \
	lib/player/fader.c lib/player/fader.h \
	lib/player/load.c lib/player/load.h \
	lib/player/loudness.c lib/player/loudness.h \
	lib/player/player.c lib/player/player.h \
	lib/player/programs.c lib/player/programs.h \
	lib/player/timeline.c lib/player/timeline.h \
	lib/player/usage.c lib/player/usage.h

check_PROGRAMS += tests/unit/player-timeline tests/unit/player-volume
TESTS += tests/unit/player-timeline tests/unit/player-volume
EXTRA_DIST += tests/unit/player-fixture.h
