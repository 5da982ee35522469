smafinclude_HEADERS += lib/include/smaf/bank.h lib/include/smaf/document.h
lib_libcore_la_SOURCES += \
	lib/model/bank.c lib/model/bank.h \
	lib/model/document-events.c \
	lib/model/document-public.c \
	lib/model/document-store.h \
	lib/model/document.c lib/model/document.h \
	lib/model/effect.h \
	lib/model/event.c lib/model/event.h \
	lib/model/graphics.c lib/model/graphics.h \
	lib/model/master.c lib/model/master.h \
	lib/model/parameters.c lib/model/parameters.h \
	lib/model/patch.c lib/model/patch.h \
	lib/model/version.c \
	lib/model/wave.c lib/model/wave.h
