smafinclude_HEADERS += lib/include/smaf/check.h
lib_libcore_la_SOURCES += \
	lib/check/audible.c \
	lib/check/handset.c lib/check/handset.h

TESTS += tests/integration/test_check.py
EXTRA_DIST += tests/integration/test_check.py
