smafinclude_HEADERS += lib/include/smaf/echo.h lib/include/smaf/writer.h
lib_libcore_la_LIBADD += $(SPEEXDSP_LIBS)
lib_libcore_la_SOURCES += \
	lib/write/bytes.c lib/write/bytes.h \
	lib/write/encode-text.c lib/write/encode-text.h \
	lib/write/message.c lib/write/message.h \
	lib/write/writer.c
lib_libcore_la_SOURCES += \
	lib/write/banks/banks.h \
	lib/write/banks/midnam.c \
	lib/write/banks/text.c \
	lib/write/banks/yamaha.c
lib_libcore_la_SOURCES += \
	lib/write/midi/channels.c lib/write/midi/channels.h \
	lib/write/midi/conductor.c lib/write/midi/conductor.h \
	lib/write/midi/echo.c \
	lib/write/midi/export-notes.c \
	lib/write/midi/export-state.h \
	lib/write/midi/export.c lib/write/midi/export.h \
	lib/write/midi/levels.c lib/write/midi/levels.h \
	lib/write/midi/register-notes.c lib/write/midi/register-notes.h \
	lib/write/midi/smf.c lib/write/midi/smf.h \
	lib/write/midi/stream-voices.c lib/write/midi/stream-voices.h
lib_libcore_la_SOURCES += \
	lib/write/recordings/adpcm.c lib/write/recordings/adpcm.h \
	lib/write/recordings/recording.c lib/write/recordings/recording.h
lib_libcore_la_SOURCES += \
	lib/write/smaf/audio.c \
	lib/write/smaf/container.c lib/write/smaf/container.h \
	lib/write/smaf/graphics.c lib/write/smaf/graphics.h \
	lib/write/smaf/ending.c lib/write/smaf/ending.h \
	lib/write/smaf/huffman.c lib/write/smaf/huffman.h \
	lib/write/smaf/karaoke.c lib/write/smaf/karaoke.h \
	lib/write/smaf/master.c \
	lib/write/smaf/score.c

check_PROGRAMS += tests/unit/convert-properties
convert_tests = \
	tests/integration/test_convert_midi.py \
	tests/integration/test_convert_smaf.py \
	tests/integration/test_convert_sound.py
TESTS += tests/unit/convert-properties $(convert_tests)
if HAVE_GRAPHICS
TESTS += tests/integration/test_convert_karaoke.py
endif
EXTRA_DIST += $(convert_tests) tests/integration/test_convert_karaoke.py tests/bench/convert.py \
	tests/support/conversion.py tests/support/midi_file.py tests/support/smaf_reader.py

.PHONY: bench-convert
bench-convert: smaf$(EXEEXT)
	$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/bench/convert.py
