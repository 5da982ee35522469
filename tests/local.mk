# Every test speaks TAP: cmocka programs by CMOCKA_MESSAGE_OUTPUT, pytest files by conftest.py.
TEST_EXTENSIONS = .py
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
PY_LOG_DRIVER = $(LOG_DRIVER)
PY_LOG_COMPILER = $(PYTHON) -B -m pytest -q -p no:cacheprovider --tap
AM_TESTS_ENVIRONMENT = export CMOCKA_MESSAGE_OUTPUT=TAP SMAF_BUILD_DIR='$(abs_top_builddir)' \
	SMAF_SANITIZER='$(SANITIZER)' LD_LIBRARY_PATH='$(abs_top_builddir)/lib/.libs';

# A program with no LDADD of its own is a unit test.
LDADD = tests/libsupport.la lib/libcore.la $(CMOCKA_LIBS)
check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/files.c tests/support/files.h tests/support/unit.h

EXTRA_DIST += tests/conftest.py tests/support/programs.py tests/support/smaf_file.py

TESTS += tests/integration/test_layers.py
EXTRA_DIST += tests/integration/test_layers.py

include tests/vm/local.mk
include tests/arm/local.mk
include tests/corpus/local.mk
include tests/fuzz/local.mk
include tests/install/local.mk
include tests/bench/local.mk
include tests/compat/local.mk
