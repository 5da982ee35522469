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

handset_tests = tests/integration/test_check.py tests/integration/test_check_rules.py
TESTS += $(handset_tests)
EXTRA_DIST += $(handset_tests)

dist_doc_DATA += docs/checking.md
