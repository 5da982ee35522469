smafinclude_HEADERS += lib/include/smaf/client.h lib/include/smaf/framebuffer.h
lib_libcore_la_SOURCES += \
	lib/client/address.c lib/client/address.h \
	lib/client/client.c \
	lib/client/framebuffer.c lib/client/framebuffer-layout.h \
	lib/client/line.c lib/client/line.h \
	lib/client/message.c lib/client/message.h \
	lib/client/wire.c lib/client/wire.h

check_PROGRAMS += tests/unit/client-loop
TESTS += tests/unit/client-loop
