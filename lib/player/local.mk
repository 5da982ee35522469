smafinclude_HEADERS += lib/include/smaf/player.h
lib_libcore_la_SOURCES += lib/player/player.h
