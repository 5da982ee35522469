smafinclude_HEADERS += lib/include/smaf/writer.h
lib_libcore_la_LIBADD += $(SPEEXDSP_LIBS)
lib_libcore_la_SOURCES += \
	lib/convert/adpcm-encode.c lib/convert/adpcm-encode.h \
	lib/convert/audio-track-write.c \
	lib/convert/bytes.c lib/convert/bytes.h \
	lib/convert/conductor.c lib/convert/conductor.h \
	lib/convert/encode-text.c lib/convert/encode-text.h \
	lib/convert/handset.c lib/convert/handset.h \
	lib/convert/huffman-write.c lib/convert/huffman-write.h \
	lib/convert/karaoke.c lib/convert/karaoke.h \
	lib/convert/loudness.c lib/convert/loudness.h \
	lib/convert/lyrics.c lib/convert/lyrics.h \
	lib/convert/master-write.c \
	lib/convert/message-write.c lib/convert/message-write.h \
	lib/convert/midi-channels.c lib/convert/midi-channels.h \
	lib/convert/midi-export.c lib/convert/midi-export.h \
	lib/convert/midi-export-notes.c lib/convert/midi-export-state.h \
	lib/convert/midi-import.c lib/convert/midi-import.h \
	lib/convert/midi-levels.c lib/convert/midi-levels.h \
	lib/convert/programs.c lib/convert/programs.h \
	lib/convert/recording.c lib/convert/recording.h \
	lib/convert/register-notes.c lib/convert/register-notes.h \
	lib/convert/remarks.c lib/convert/remarks.h \
	lib/convert/score-write.c \
	lib/convert/smaf-write.c lib/convert/smaf-write.h \
	lib/convert/smf-write.c lib/convert/smf-write.h \
	lib/convert/song.h \
	lib/convert/song-banks.c \
	lib/convert/song-controllers.c \
	lib/convert/song-marks.c \
	lib/convert/song-messages.c \
	lib/convert/song-notes.c \
	lib/convert/song-text.c \
	lib/convert/stream-voices.c lib/convert/stream-voices.h \
	lib/convert/usage.c lib/convert/usage.h \
	lib/convert/writer.c \
	lib/convert/xf.h \
	lib/format/smf.c lib/format/smf.h

check_PROGRAMS += tests/unit/convert-properties
convert_tests = \
	tests/integration/test_check.py \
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
