# `make check-arm` builds the library for 64-bit ARM, and runs its unit tests under qemu-user.
# `make bench-arm` counts its instructions there. Both need Debian and the network.
EXTRA_DIST += tests/arm/configure-arm tests/arm/count.py
arm_build = tests/arm/built
arm_tests = $(base_tests) $(reader_tests) $(synth_tests) $(player_tests) \
	tests/unit/convert-properties tests/bench/kernel-check

.PHONY: check-arm check-emulated bench-arm clean-arm
check-arm:
	rm -rf $(arm_build)
	$(srcdir)/tests/arm/configure-arm $(srcdir) $(arm_build)
	$(MAKE) -C $(arm_build) check-emulated

check-emulated: $(arm_tests)
	GCONV_PATH='$(abs_builddir)/packages/usr/lib/aarch64-linux-gnu/gconv' \
	$(MAKE) check-TESTS check_PROGRAMS= check_LTLIBRARIES= check_DATA= TESTS='$(arm_tests)' \
	    LOG_COMPILER='qemu-aarch64 -L /usr/aarch64-linux-gnu' VERBOSE=1
	grep -q '^ok.* neon$$' tests/bench/kernel-check.log

bench-arm: all
	@$(srcdir)/quickstart packages test ci bench
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/arm/count.py

clean-local: clean-arm
clean-arm:
	rm -rf $(arm_build) tests/arm/counted
