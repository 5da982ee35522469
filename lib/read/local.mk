lib_libcore_la_SOURCES += \
	lib/read/charset.c lib/read/charset.h \
	lib/read/decoder.c lib/read/decoder.h \
	lib/read/detector.c lib/read/detector.h \
	lib/read/exclusive.c lib/read/exclusive.h \
	lib/read/formats.c lib/read/formats.h \
	lib/read/language.c lib/read/language.h \
	lib/read/patch-handy.c \
	lib/read/patch.c lib/read/patch.h
lib_libcore_la_SOURCES += \
	lib/read/graphics/effect.c \
	lib/read/graphics/object.c \
	lib/read/graphics/reader.h \
	lib/read/graphics/sequence.c \
	lib/read/graphics/text.c \
	lib/read/graphics/track.c
lib_libcore_la_SOURCES += \
	lib/read/smaf/audio.c \
	lib/read/smaf/chunk.c lib/read/smaf/chunk.h \
	lib/read/smaf/container.c lib/read/smaf/container.h \
	lib/read/smaf/crc.c lib/read/smaf/crc.h \
	lib/read/smaf/handy.c lib/read/smaf/handy.h \
	lib/read/smaf/huffman.c lib/read/smaf/huffman.h \
	lib/read/smaf/master.c lib/read/smaf/master.h \
	lib/read/smaf/mobile.c \
	lib/read/smaf/phrase.c \
	lib/read/smaf/points.c lib/read/smaf/points.h \
	lib/read/smaf/sequence.c lib/read/smaf/sequence.h \
	lib/read/smaf/stream.c lib/read/smaf/stream.h \
	lib/read/smaf/tags.c lib/read/smaf/tags.h \
	lib/read/smaf/track.c lib/read/smaf/track.h
if HAVE_MP3
lib_libcore_la_SOURCES += lib/read/smaf/mp3.c
endif

reader_tests = tests/unit/document-public tests/unit/format-container \
	tests/unit/format-exclusive tests/unit/format-handy tests/unit/format-master \
	tests/unit/format-memory tests/unit/format-mobile tests/unit/format-tags \
	tests/unit/format-waves
tests_unit_format_memory_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=calloc,--wrap=reallocarray
check_PROGRAMS += $(reader_tests)
TESTS += $(reader_tests)

reader_scripts = tests/integration/test_encodings.py \
	tests/integration/test_info.py tests/integration/test_limits.py
EXTRA_DIST += $(reader_scripts)
TESTS += $(reader_scripts)

EXTRA_DIST += tests/bench/encodings.py
.PHONY: bench-encodings
bench-encodings: lib/libsmaf.la
	LC_ALL=C $(PYTHON) -B $(srcdir)/tests/bench/encodings.py lib/.libs/libsmaf.so

include lib/read/banks/local.mk
include lib/read/midi/local.mk
