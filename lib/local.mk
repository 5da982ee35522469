# The programs and tests link libcore, the uninstalled whole; libsmaf exports its smaf_ functions.
noinst_LTLIBRARIES += lib/libcore.la
lib_libcore_la_SOURCES = lib/base/buffer.c lib/base/buffer.h lib/base/error.c lib/base/error.h \
	lib/base/limits.h lib/base/macros.h lib/base/reader.c lib/base/reader.h lib/base/text.c \
	lib/base/text.h lib/base/version.c
lib_libcore_la_LIBADD = $(MP3_LIBS) $(GRAPHICS_LIBS)

lib_LTLIBRARIES = lib/libsmaf.la
lib_libsmaf_la_SOURCES =
lib_libsmaf_la_LIBADD = lib/libcore.la
lib_libsmaf_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0 \
	-Wl,--version-script=$(srcdir)/lib/libsmaf.map
# The Makefile has libdir, which libtool records as it links.
EXTRA_lib_libsmaf_la_DEPENDENCIES = lib/libsmaf.map Makefile
EXTRA_DIST += lib/libsmaf.map

smafincludedir = $(includedir)/smaf
smafinclude_HEADERS = lib/include/smaf/base.h lib/include/smaf/smaf.h
pkgconfig_DATA = lib/smaf.pc

include lib/format/local.mk
include lib/convert/local.mk
include lib/synth/local.mk
include lib/bank/local.mk
include lib/player/local.mk
include lib/graphics/local.mk
include lib/client/local.mk
