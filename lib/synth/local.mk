lib_libcore_la_SOURCES += \
	lib/synth/bank.c lib/synth/bank.h \
	lib/synth/channel.c lib/synth/channel.h \
	lib/synth/chorus.c lib/synth/chorus.h \
	lib/synth/cursor.c lib/synth/cursor.h \
	lib/synth/edit.c lib/synth/edit.h \
	lib/synth/effects.c lib/synth/effects.h \
	lib/synth/envelope.c lib/synth/envelope.h \
	lib/synth/feedback.c lib/synth/feedback.h \
	lib/synth/filter.c lib/synth/filter.h \
	lib/synth/level.c lib/synth/level.h \
	lib/synth/lfo.c lib/synth/lfo.h \
	lib/synth/notes.c \
	lib/synth/pitch.c lib/synth/pitch.h \
	lib/synth/pool.c lib/synth/pool.h \
	lib/synth/precision.c \
	lib/synth/render.c \
	lib/synth/reverb.c lib/synth/reverb.h \
	lib/synth/shape.c lib/synth/shape.h \
	lib/synth/skip.c \
	lib/synth/sound.c lib/synth/sound.h \
	lib/synth/span.h \
	lib/synth/state.h \
	lib/synth/store.c lib/synth/store.h \
	lib/synth/stream.c lib/synth/stream.h \
	lib/synth/synth.c lib/synth/synth.h \
	lib/synth/tables.h \
	lib/synth/tone.h \
	lib/synth/voice.c lib/synth/voice.h

synth_tests = tests/unit/synth-effects tests/unit/synth-envelope tests/unit/synth-filter \
	tests/unit/synth-fm tests/unit/synth-levels \
	tests/unit/synth-pcm tests/unit/synth-pitch tests/unit/synth-voices
check_PROGRAMS += $(synth_tests)
TESTS += $(synth_tests)
EXTRA_DIST += tests/unit/synth-fixture.h

include lib/synth/builtin/local.mk
include lib/synth/kernels/local.mk
