smafinclude_HEADERS += lib/include/smaf/check.h
lib_libcore_la_SOURCES += \
	lib/check/audible.c \
	lib/check/check.c lib/check/check.h \
	lib/check/container.c \
	lib/check/handset.h \
	lib/check/limits.c \
	lib/check/patches.c \
	lib/check/pictures.c \
	lib/check/playing.c \
	lib/check/tracks.c lib/check/tracks.h

TESTS += tests/integration/test_check.py
EXTRA_DIST += tests/integration/test_check.py
