lib_libcore_la_SOURCES += \
	lib/synth/channel.c lib/synth/channel.h lib/synth/envelope.c lib/synth/envelope.h \
	lib/synth/event.h lib/synth/kernel-c.c lib/synth/kernel.c lib/synth/kernel.h \
	lib/synth/level.c lib/synth/level.h lib/synth/lfo.c lib/synth/lfo.h lib/synth/notes.c \
	lib/synth/patch.h lib/synth/pitch.c lib/synth/pitch.h lib/synth/pool.c lib/synth/pool.h \
	lib/synth/render.c lib/synth/shape.c lib/synth/shape.h lib/synth/state.h lib/synth/store.c \
	lib/synth/store.h lib/synth/stream.c lib/synth/stream.h lib/synth/synth.c lib/synth/synth.h \
	lib/synth/voice.c lib/synth/voice.h

lib_libcore_la_SOURCES += lib/synth/kernel-types.h lib/synth/kernel-vector.h \
	lib/synth/kernel-vector-fm.h lib/synth/kernel-vector-pcm.h lib/synth/kernel-table-shape.h
if HOST_X86_64
lib_libcore_la_SOURCES += lib/synth/kernel-avx2.c lib/synth/kernel-avx512.c \
	lib/synth/kernel-avx512-shape.h
endif
if HOST_AARCH64
lib_libcore_la_SOURCES += lib/synth/kernel-neon.c
endif

check_PROGRAMS += tests/bench/kernel-check
tests_bench_kernel_check_LDADD = lib/libcore.la
TESTS += tests/bench/kernel-check

synth_tests = tests/unit/synth-envelope tests/unit/synth-fm tests/unit/synth-levels \
	tests/unit/synth-pcm tests/unit/synth-pitch tests/unit/synth-voices
check_PROGRAMS += $(synth_tests)
TESTS += $(synth_tests) tests/integration/test_kernels.py
EXTRA_DIST += tests/unit/synth-fixture.h tests/integration/test_kernels.py
