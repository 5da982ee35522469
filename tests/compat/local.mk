# `make check-compat` builds each commit in tests/compat/releases, and so needs a clone.
EXTRA_DIST += tests/compat/conftest.py tests/compat/releases tests/compat/test_library.py \
	tests/compat/test_programs.py tests/support/releases.py

.PHONY: check-compat clean-compat
check-compat: all
	$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B -m pytest -q -p no:cacheprovider $(srcdir)/tests/compat
clean-local: clean-compat
clean-compat:
	rm -rf tests/compat/built
