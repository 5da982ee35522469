EXTRA_DIST += tests/install/test_installed.py tests/install/try-packages

installcheck-local:
	SMAF_BUILD_DIR='$(bindir)' SMAF_PREFIX='$(prefix)' SMAF_LIBDIR='$(libdir)' \
	    SMAF_SANITIZER='$(SANITIZER)' \
	    $(PYTHON) -B -m pytest -q -p no:cacheprovider $(srcdir)/tests/install
