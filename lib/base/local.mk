# Small helpers. The library holds one copy, and a program that uses them links its own.
noinst_LTLIBRARIES += lib/libbase.la
lib_libbase_la_SOURCES = \
	lib/base/adpcm.h \
	lib/base/buffer.c lib/base/buffer.h \
	lib/base/error.c lib/base/error.h \
	lib/base/limits.h \
	lib/base/macros.h \
	lib/base/reader.c lib/base/reader.h \
	lib/base/remarks.c lib/base/remarks.h \
	lib/base/sysex.c lib/base/sysex.h \
	lib/base/riff.c lib/base/riff.h \
	lib/base/text.c lib/base/text.h
lib_libbase_la_SOURCES += \
	lib/base/protocol/address.c lib/base/protocol/address.h \
	lib/base/protocol/framebuffer-layout.h \
	lib/base/protocol/line.c lib/base/protocol/line.h \
	lib/base/protocol/message.c lib/base/protocol/message.h \
	lib/base/protocol/wire.c lib/base/protocol/wire.h

base_tests = tests/unit/base-bytes tests/unit/base-sysex tests/unit/base-text
check_PROGRAMS += $(base_tests)
TESTS += $(base_tests)
