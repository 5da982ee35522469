lib_libcore_la_SOURCES += \
	lib/read/midi/gm-banks.c \
	lib/read/midi/gm-exclusive.c \
	lib/read/midi/gm-notes.c \
	lib/read/midi/gm-pitch.c \
	lib/read/midi/gm-rules.h \
	lib/read/midi/gm.c lib/read/midi/gm.h \
	lib/read/midi/import.c lib/read/midi/import.h \
	lib/read/midi/lyrics.c lib/read/midi/lyrics.h \
	lib/read/midi/message.c lib/read/midi/message.h \
	lib/read/midi/smf-cut.c \
	lib/read/midi/smf-track.c lib/read/midi/smf-track.h \
	lib/read/midi/smf.c lib/read/midi/smf.h \
	lib/read/midi/song-banks.c \
	lib/read/midi/song-controllers.c \
	lib/read/midi/song-marks.c \
	lib/read/midi/song-messages.c \
	lib/read/midi/song-notes.c \
	lib/read/midi/song-overlaps.c \
	lib/read/midi/song-report.c \
	lib/read/midi/song-text.c \
	lib/read/midi/song.h \
	lib/read/midi/xf.h

check_PROGRAMS += tests/unit/general-midi
general_midi_scripts = tests/integration/test_general_midi.py tests/integration/test_midi_files.py
TESTS += tests/unit/general-midi $(general_midi_scripts)
EXTRA_DIST += $(general_midi_scripts)
