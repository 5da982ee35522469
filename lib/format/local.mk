smafinclude_HEADERS += lib/include/smaf/document.h
lib_libcore_la_SOURCES += \
	lib/format/audio.c \
	lib/format/charset.c lib/format/charset.h \
	lib/format/chunk.c lib/format/chunk.h \
	lib/format/container.c \
	lib/format/crc.c lib/format/crc.h \
	lib/format/document.c lib/format/document.h \
	lib/format/events.c \
	lib/format/exclusive.c lib/format/exclusive.h \
	lib/format/graphics.c lib/format/graphics.h lib/format/graphics-reader.h \
	lib/format/graphics-effect.c lib/format/graphics-object.c \
	lib/format/graphics-sequence.c lib/format/graphics-text.c \
	lib/format/handy.c lib/format/handy.h \
	lib/format/handy-voice.c \
	lib/format/huffman.c lib/format/huffman.h \
	lib/format/load.c lib/format/load.h \
	lib/format/master.c lib/format/master.h \
	lib/format/master-names.c \
	lib/format/message.c lib/format/message.h \
	lib/format/mobile.c \
	lib/format/phrase.c \
	lib/format/points.c lib/format/points.h \
	lib/format/sequence.c lib/format/sequence.h \
	lib/format/smf.c lib/format/smf.h \
	lib/format/store.h \
	lib/format/stream.c lib/format/stream.h \
	lib/format/tags.c lib/format/tags.h \
	lib/format/track.c lib/format/track.h \
	lib/format/voice.c lib/format/voice.h \
	lib/format/wave.c lib/format/wave.h
if HAVE_MP3
lib_libcore_la_SOURCES += lib/format/mp3.c
endif

reader_tests = tests/unit/base-bytes tests/unit/base-text tests/unit/format-container \
	tests/unit/format-exclusive tests/unit/format-handy tests/unit/format-master \
	tests/unit/format-memory tests/unit/format-mobile tests/unit/format-tags \
	tests/unit/format-waves
tests_unit_format_memory_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=calloc,--wrap=reallocarray
check_PROGRAMS += $(reader_tests)
TESTS += $(reader_tests)

reader_scripts = tests/integration/test_info.py tests/integration/test_limits.py
EXTRA_DIST += $(reader_scripts)
TESTS += $(reader_scripts)
