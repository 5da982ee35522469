bin_PROGRAMS += smaf
smaf_SOURCES = tools/smaf/commands.h tools/smaf/main.c
smaf_LDADD = tools/libcommon.la lib/libcore.la $(SNDFILE_LIBS) $(SPEEXDSP_LIBS)

smaf_SOURCES += tools/smaf/info.c

smaf_SOURCES += tools/smaf/recording.c tools/smaf/recording.h tools/smaf/render.c \
	tools/smaf/sound-file.c tools/smaf/sound-file.h
TESTS += tests/integration/test_render.py
EXTRA_DIST += tests/integration/test_render.py

if HAVE_GRAPHICS
smaf_SOURCES += tools/smaf/film.c tools/smaf/film.h tools/smaf/frames.c
endif

smaf_SOURCES += tools/smaf/check.c tools/smaf/convert.c \
	tools/smaf/convert-options.c tools/smaf/convert-options.h \
	tools/smaf/sound-input.c tools/smaf/sound-input.h
