lib_libcore_la_SOURCES += \
	lib/read/midi/import.c lib/read/midi/import.h \
	lib/read/midi/lyrics.c lib/read/midi/lyrics.h \
	lib/read/midi/message.c lib/read/midi/message.h \
	lib/read/midi/smf.c lib/read/midi/smf.h \
	lib/read/midi/song-banks.c \
	lib/read/midi/song-controllers.c \
	lib/read/midi/song-marks.c \
	lib/read/midi/song-messages.c \
	lib/read/midi/song-notes.c \
	lib/read/midi/song-text.c \
	lib/read/midi/song.h \
	lib/read/midi/xf.h
