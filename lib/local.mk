# libcore is the uninstalled whole, for the unit tests. libsmaf exports its smaf_ functions.
noinst_LTLIBRARIES += lib/libcore.la
lib_libcore_la_SOURCES =
lib_libcore_la_LIBADD = lib/libbase.la $(MP3_LIBS)

lib_LTLIBRARIES = lib/libsmaf.la
lib_libsmaf_la_SOURCES =
lib_libsmaf_la_LIBADD = lib/libcore.la
lib_libsmaf_la_LDFLAGS = $(AM_LDFLAGS) -version-info 1:0:1 \
	-Wl,--version-script=$(srcdir)/lib/libsmaf.map
# The Makefile has libdir, which libtool records as it links.
EXTRA_lib_libsmaf_la_DEPENDENCIES = lib/libsmaf.map Makefile
EXTRA_DIST += lib/libsmaf.map

smafincludedir = $(includedir)/smaf
smafinclude_HEADERS = lib/include/smaf/base.h lib/include/smaf/smaf.h
pkgconfig_DATA = lib/smaf.pc

include lib/base/local.mk
include lib/model/local.mk
include lib/read/local.mk
include lib/synth/local.mk
include lib/player/local.mk
include lib/graphics/local.mk
include lib/check/local.mk
include lib/write/local.mk
include lib/client/local.mk
