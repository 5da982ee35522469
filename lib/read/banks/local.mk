lib_libcore_la_SOURCES += \
	lib/read/banks/vm3.c

check_PROGRAMS += tests/unit/bank-vm3
TESTS += tests/unit/bank-vm3
