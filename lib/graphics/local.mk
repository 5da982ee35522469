smafinclude_HEADERS += lib/include/smaf/graphics.h
lib_libcore_la_SOURCES += \
	lib/graphics/color.h \
	lib/graphics/effect.c lib/graphics/effect.h \
	lib/graphics/module.c lib/graphics/module.h \
	lib/graphics/paint.c \
	lib/graphics/renderer.c lib/graphics/renderer.h \
	lib/graphics/scene.c \
	lib/graphics/sprite.c lib/graphics/sprite.h

# See module.h. Its name has the version, as it shares the library's private structs.
if HAVE_GRAPHICS
lib_LTLIBRARIES += lib/libsmaf-graphics.la
endif
lib_libsmaf_graphics_la_LIBADD = lib/libbase.la $(GRAPHICS_LIBS)
lib_libsmaf_graphics_la_LDFLAGS = $(AM_LDFLAGS) -avoid-version -release $(VERSION)
EXTRA_lib_libsmaf_graphics_la_DEPENDENCIES = Makefile
lib_libsmaf_graphics_la_SOURCES = lib/graphics/sprite.c lib/model/graphics.c \
	lib/graphics/bitmap.c \
	lib/graphics/character.c \
	lib/graphics/font.c lib/graphics/font.h \
	lib/graphics/image.c \
	lib/graphics/prepare.c \
	lib/graphics/typesetter.c lib/graphics/typesetter.h

graphics_tests = \
	tests/integration/test_frames.py \
	tests/integration/test_graphics_effects.py \
	tests/integration/test_graphics_faults.py \
	tests/integration/test_graphics_objects.py \
	tests/integration/test_graphics_text.py
EXTRA_DIST += $(graphics_tests) tests/support/frames.py tests/support/graphics.py
if HAVE_GRAPHICS
TESTS += $(graphics_tests)
endif

EXTRA_PROGRAMS += tests/bench/graphics
tests_bench_graphics_LDADD = common/libcommon.la lib/libbase.la lib/libsmaf.la
CLEANFILES += tests/bench/graphics

# On the files in $SMAF_CORPUS, or without it on the bundled tones.
.PHONY: bench-graphics
bench-graphics: all tests/bench/graphics
	@if test -n "$$SMAF_CORPUS"; then tests/bench/graphics "$$SMAF_CORPUS"/*/*.mmf; \
	else tests/bench/graphics conf/tones/*.mmf; fi

dist_doc_DATA += docs/framebuffer.md docs/graphics.md docs/night-train.png
