smafinclude_HEADERS += lib/include/smaf/writer.h
lib_libcore_la_LIBADD += $(SPEEXDSP_LIBS)
lib_libcore_la_SOURCES += \
	lib/convert/bytes.c lib/convert/bytes.h \
	lib/convert/encode-text.c lib/convert/encode-text.h \
	lib/convert/message-write.c lib/convert/message-write.h \
	lib/convert/programs.c lib/convert/programs.h \
	lib/convert/remarks.c lib/convert/remarks.h \
	lib/convert/writer.c \
	lib/convert/xf.h \
	lib/convert/check/audible.c lib/convert/check/audible.h \
	lib/convert/check/handset.c lib/convert/check/handset.h \
	lib/convert/check/usage.c lib/convert/check/usage.h \
	lib/convert/from-midi/karaoke.c lib/convert/from-midi/karaoke.h \
	lib/convert/from-midi/loudness.c lib/convert/from-midi/loudness.h \
	lib/convert/from-midi/lyrics.c lib/convert/from-midi/lyrics.h \
	lib/convert/from-midi/midi-import.c lib/convert/from-midi/midi-import.h \
	lib/convert/from-midi/song.h \
	lib/convert/from-midi/song-banks.c \
	lib/convert/from-midi/song-controllers.c \
	lib/convert/from-midi/song-marks.c \
	lib/convert/from-midi/song-messages.c \
	lib/convert/from-midi/song-notes.c \
	lib/convert/from-midi/song-text.c \
	lib/convert/from-sound/adpcm-encode.c lib/convert/from-sound/adpcm-encode.h \
	lib/convert/from-sound/recording.c lib/convert/from-sound/recording.h \
	lib/convert/to-midi/conductor.c lib/convert/to-midi/conductor.h \
	lib/convert/to-midi/midi-channels.c lib/convert/to-midi/midi-channels.h \
	lib/convert/to-midi/midi-export.c lib/convert/to-midi/midi-export.h \
	lib/convert/to-midi/midi-export-notes.c \
	lib/convert/to-midi/midi-export-state.h \
	lib/convert/to-midi/midi-levels.c lib/convert/to-midi/midi-levels.h \
	lib/convert/to-midi/register-notes.c lib/convert/to-midi/register-notes.h \
	lib/convert/to-midi/smf-write.c lib/convert/to-midi/smf-write.h \
	lib/convert/to-midi/stream-voices.c lib/convert/to-midi/stream-voices.h \
	lib/convert/to-smaf/audio-track-write.c \
	lib/convert/to-smaf/huffman-write.c lib/convert/to-smaf/huffman-write.h \
	lib/convert/to-smaf/master-write.c \
	lib/convert/to-smaf/score-write.c \
	lib/convert/to-smaf/smaf-write.c lib/convert/to-smaf/smaf-write.h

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
