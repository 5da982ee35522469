smafinclude_HEADERS += lib/include/smaf/client.h lib/include/smaf/framebuffer.h
lib_libcore_la_SOURCES += \
	lib/client/client.c \
	lib/client/framebuffer.c \
	lib/client/message.c

check_PROGRAMS += tests/unit/client-loop
TESTS += tests/unit/client-loop
