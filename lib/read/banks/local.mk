lib_libcore_la_LIBADD += $(INIH_LIBS)
lib_libcore_la_SOURCES += \
	lib/read/banks/events.c \
	lib/read/banks/formats.h \
	lib/read/banks/ini-file.c lib/read/banks/ini-file.h \
	lib/read/banks/load.c \
	lib/read/banks/text.c \
	lib/read/banks/yamaha.c

check_PROGRAMS += tests/unit/bank-vm3
TESTS += tests/unit/bank-vm3 tests/integration/test_voices.py
EXTRA_DIST += tests/integration/test_voices.py tests/support/banks.py

dist_doc_DATA += docs/banks.md
