smafinclude_HEADERS += lib/include/smaf/graphics.h
lib_libcore_la_SOURCES += \
	lib/graphics/color.h \
	lib/graphics/effect.c lib/graphics/effect.h \
	lib/graphics/paint.c \
	lib/graphics/renderer.c lib/graphics/renderer.h \
	lib/graphics/scene.c \
	lib/graphics/sprite.c lib/graphics/sprite.h
if HAVE_GRAPHICS
lib_libcore_la_SOURCES += \
	lib/graphics/bitmap.c \
	lib/graphics/character.c \
	lib/graphics/font.c lib/graphics/font.h \
	lib/graphics/image.c \
	lib/graphics/prepare.c \
	lib/graphics/typesetter.c lib/graphics/typesetter.h
else
lib_libcore_la_SOURCES += lib/graphics/disabled.c
endif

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
tests_bench_graphics_LDADD = common/libcommon.la lib/libcore.la
CLEANFILES += tests/bench/graphics

# On the files in $SMAF_CORPUS, or without it on the bundled tones.
.PHONY: bench-graphics
bench-graphics: all tests/bench/graphics
	@if test -n "$$SMAF_CORPUS"; then tests/bench/graphics "$$SMAF_CORPUS"/*/*.mmf; \
	else tests/bench/graphics conf/tones/*.mmf; fi

dist_doc_DATA += docs/framebuffer.md docs/graphics.md docs/night-train.png
