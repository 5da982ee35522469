# A maintainer's tool, which is not installed. docs/voices.md says how to make it fast.
check_PROGRAMS += voicefit
TESTS += tests/integration/test_voicefit.py
EXTRA_DIST += tests/integration/test_voicefit.py
voicefit_CFLAGS = $(AM_CFLAGS) -Wno-psabi $(VOICEFIT_CFLAGS)
voicefit_LDADD = common/libcommon.la lib/libcore.la $(SNDFILE_LIBS)
voicefit_SOURCES = lib/synth/builtin/rom/recipe.c \
	tools/voicefit/distance.c tools/voicefit/distance.h \
	tools/voicefit/fit-fm.c tools/voicefit/fit-pcm.c tools/voicefit/fit-wave.c tools/voicefit/fit.h \
	tools/voicefit/judge.c tools/voicefit/judge.h \
	tools/voicefit/lanes.h \
	tools/voicefit/main.c \
	tools/voicefit/mutate.c tools/voicefit/mutate.h \
	tools/voicefit/probe.c tools/voicefit/probe.h \
	tools/voicefit/random.h \
	tools/voicefit/sketch.c tools/voicefit/sketch.h \
	tools/voicefit/spectrum.c tools/voicefit/spectrum.h \
	tools/voicefit/table.c tools/voicefit/table.h
