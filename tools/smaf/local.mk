bin_PROGRAMS += smaf
smaf_SOURCES = \
	tools/smaf/batch.c tools/smaf/batch.h \
	tools/smaf/batch-plan.c tools/smaf/batch-plan.h \
	tools/smaf/check.c \
	tools/smaf/commands.h \
	tools/smaf/convert.c \
	tools/smaf/convert-file.c tools/smaf/convert-file.h \
	tools/smaf/convert-options.c tools/smaf/convert-options.h \
	tools/smaf/info.c \
	tools/smaf/install-tone.c \
	tools/smaf/main.c \
	tools/smaf/mixdown.c tools/smaf/mixdown.h \
	tools/smaf/play.c \
	tools/smaf/render.c \
	tools/smaf/sound-file.c tools/smaf/sound-file.h \
	tools/smaf/sound-tags.c tools/smaf/sound-tags.h \
	tools/smaf/terminal.c tools/smaf/terminal.h \
	tools/smaf/voices.c \
	$(sound_input_sources)
sound_input_sources = \
	tools/smaf/sound-input-adpcm.c \
	tools/smaf/sound-input-decoder.h \
	tools/smaf/sound-input-sndfile.c \
	tools/smaf/sound-input.c tools/smaf/sound-input.h
if HAVE_MP3
sound_input_sources += tools/smaf/sound-input-mp3.c
endif
if HAVE_GRAPHICS
smaf_SOURCES += tools/smaf/film.c tools/smaf/film.h tools/smaf/frames.c \
	tools/smaf/video.c tools/smaf/video.h
endif
smaf_LDADD = common/libcommon.la lib/libbase.la lib/libsmaf.la $(SNDFILE_LIBS) $(MP3_LIBS) $(GRAPHICS_LIBS)

smaf_tests = tests/integration/test_convert_folders.py \
	tests/integration/test_folders.py \
	tests/integration/test_render.py
TESTS += $(smaf_tests)
EXTRA_DIST += $(smaf_tests)

# The built-in instruments' names, for Ardour and other sequencers.
pkgdata_DATA = tools/smaf/smafd-ma3.midnam
CLEANFILES += tools/smaf/smafd-ma3.midnam
tools/smaf/smafd-ma3.midnam: smaf$(EXEEXT)
	$(AM_V_GEN)$(SMAF_FOR_BUILD) voices --midnam -o $@
