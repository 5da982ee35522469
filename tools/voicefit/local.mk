# A maintainer's tool, which is not installed. docs/voices.md says how to make it fast.
EXTRA_DIST += tests/integration/test_voicefit.py
voicefit_CFLAGS = $(AM_CFLAGS) -Wno-psabi $(VOICEFIT_CFLAGS)
voicefit_LDADD = common/libcommon.la lib/libcore.la $(SNDFILE_LIBS) $(LIBZIP_LIBS)
voicefit_SOURCES = lib/synth/builtin/rom/recipe.c \
	tools/voicefit/distance.c tools/voicefit/distance.h \
	tools/voicefit/fit-fm.c tools/voicefit/fit-pcm.c tools/voicefit/fit-wave.c tools/voicefit/fit.h \
	tools/voicefit/formula.h \
	tools/voicefit/judge.c tools/voicefit/judge.h \
	tools/voicefit/lanes.h \
	tools/voicefit/main.c \
	tools/voicefit/measure.c tools/voicefit/measure.h \
	tools/voicefit/mutate.c tools/voicefit/mutate.h \
	tools/voicefit/random.h \
	tools/voicefit/reference.c tools/voicefit/reference.h \
	tools/voicefit/sketch.c tools/voicefit/sketch.h \
	tools/voicefit/spectrum.c tools/voicefit/spectrum.h \
	tools/voicefit/table.c tools/voicefit/table.h \
	tools/voicefit/take.c tools/voicefit/take.h

# How far the player is from a reference folder, which docs/chip.md describes.
.PHONY: fidelity
if HAVE_LIBZIP
check_PROGRAMS += voicefit
TESTS += tests/integration/test_voicefit.py

fidelity: voicefit$(EXEEXT)
	@test -n "$$REFERENCE" || { echo 'usage: make fidelity REFERENCE=DIR' >&2; exit 2; }
	@set -f; ./voicefit measure "$$REFERENCE" $(FIDELITY)
else
fidelity:
	@echo 'make fidelity needs libzip; install it and run configure again' >&2; exit 1
endif
