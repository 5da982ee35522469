EXTRA_PROGRAMS += tests/bench/blocks
tests_bench_blocks_LDADD = lib/libcore.la
EXTRA_DIST += tests/bench/ringing.py tests/bench/speed.py tests/bench/worst.py
CLEANFILES += tests/bench/blocks

.PHONY: bench bench-ringing bench-worst clean-bench
bench: all tests/bench/blocks tests/bench/kernel-check
	@$(srcdir)/quickstart packages test bench
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/bench/speed.py

bench-ringing: all tests/servers/unpacked tests/alsa-card.la tests/fake-sequencer.la
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/bench/ringing.py

bench-worst: all tests/bench/blocks
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/bench/worst.py

clean-local: clean-bench
clean-bench:
	rm -rf tests/bench/release
