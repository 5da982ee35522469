EXTRA_PROGRAMS += tests/bench/blocks
tests_bench_blocks_LDADD = lib/libcore.la
EXTRA_DIST += tests/bench/speed.py tests/bench/worst.py
CLEANFILES += tests/bench/blocks

.PHONY: bench bench-worst clean-bench
bench: all tests/bench/blocks tests/bench/kernel-check
	@$(srcdir)/quickstart packages test bench
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/bench/speed.py

bench-worst: all tests/bench/blocks
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/bench/worst.py

clean-local: clean-bench
clean-bench:
	rm -rf tests/bench/release
