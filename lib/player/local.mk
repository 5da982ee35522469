smafinclude_HEADERS += lib/include/smaf/player.h
lib_libcore_la_SOURCES += lib/player/fader.c lib/player/fader.h lib/player/player.c \
	lib/player/player.h lib/player/timeline.c lib/player/timeline.h
