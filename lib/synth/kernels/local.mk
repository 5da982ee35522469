lib_libcore_la_SOURCES += \
	lib/synth/kernels/c.c \
	lib/synth/kernels/feedback.h \
	lib/synth/kernels/kernel.c lib/synth/kernels/kernel.h \
	lib/synth/kernels/sine.h \
	lib/synth/kernels/vector.h
EXTRA_DIST += lib/synth/kernels/fit-sine.py
if HOST_X86_64
lib_libcore_la_SOURCES += lib/synth/kernels/avx2.c
endif
if HOST_AARCH64
lib_libcore_la_SOURCES += lib/synth/kernels/neon.c
endif

check_PROGRAMS += tests/bench/kernel-check
tests_bench_kernel_check_LDADD = lib/libcore.la
TESTS += tests/bench/kernel-check

TESTS += tests/integration/test_kernels.py
EXTRA_DIST += tests/integration/test_kernels.py
