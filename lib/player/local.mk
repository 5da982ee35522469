smafinclude_HEADERS += lib/include/smaf/player.h
lib_libcore_la_SOURCES += lib/player/fader.c lib/player/fader.h lib/player/player.c \
	lib/player/player.h lib/player/timeline.c lib/player/timeline.h

check_PROGRAMS += tests/unit/player-timeline tests/unit/player-volume
TESTS += tests/unit/player-timeline tests/unit/player-volume
EXTRA_DIST += tests/unit/player-fixture.h
