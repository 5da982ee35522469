bin_PROGRAMS += smaf
smaf_SOURCES = \
	tools/smaf/check.c \
	tools/smaf/commands.h \
	tools/smaf/convert.c \
	tools/smaf/convert-options.c tools/smaf/convert-options.h \
	tools/smaf/info.c \
	tools/smaf/main.c \
	tools/smaf/mixdown.c tools/smaf/mixdown.h \
	tools/smaf/render.c \
	tools/smaf/sound-file.c tools/smaf/sound-file.h \
	tools/smaf/sound-input.c tools/smaf/sound-input.h
if HAVE_GRAPHICS
smaf_SOURCES += tools/smaf/film.c tools/smaf/film.h tools/smaf/frames.c
endif
smaf_LDADD = common/libcommon.la lib/libbase.la lib/libsmaf.la $(SNDFILE_LIBS) $(SPEEXDSP_LIBS) $(GRAPHICS_LIBS)

TESTS += tests/integration/test_render.py
EXTRA_DIST += tests/integration/test_render.py
