smafinclude_HEADERS += lib/include/smaf/document.h
lib_libcore_la_SOURCES += \
	lib/format/charset.h \
	lib/format/document.c lib/format/document.h \
	lib/format/events.c \
	lib/format/exclusive.h \
	lib/format/load.c lib/format/load.h \
	lib/format/message.c lib/format/message.h \
	lib/format/store.h \
	lib/format/voice.c lib/format/voice.h \
	lib/format/wave.c lib/format/wave.h
