EXTRA_PROGRAMS += tests/bench/blocks
tests_bench_blocks_LDADD = lib/libcore.la
EXTRA_DIST += tests/bench/speed.py
CLEANFILES += tests/bench/blocks

.PHONY: bench
bench: all tests/bench/blocks tests/bench/kernel-check
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/bench/speed.py
