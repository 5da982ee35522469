lib_libcore_la_SOURCES += \
	lib/convert/bytes.c lib/convert/bytes.h \
	lib/convert/message-write.c lib/convert/message-write.h \
	lib/convert/midi-channels.c lib/convert/midi-channels.h \
	lib/convert/midi-export.c lib/convert/midi-export.h \
	lib/convert/midi-levels.c lib/convert/midi-levels.h \
	lib/convert/programs.c lib/convert/programs.h
