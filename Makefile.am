# One non-recursive build. Each part lists its own files and tests in its local.mk.

ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -include config.h -I$(srcdir)/lib/include -I$(srcdir)/lib -I$(srcdir) \
	-DSYSCONFDIR='"$(sysconfdir)"' -DPKGDATADIR='"$(pkgdatadir)"' \
	$(ALSA_CFLAGS) $(SYSTEMD_CFLAGS) $(INIH_CFLAGS) $(SPEEXDSP_CFLAGS) $(SNDFILE_CFLAGS) \
	$(MP3_CFLAGS) $(GRAPHICS_CFLAGS) $(SDL_CFLAGS) $(CMOCKA_CFLAGS)
# No fused multiply-add: samples must be the same on every processor.
AM_CFLAGS = -std=gnu11 -fvisibility=hidden -ffp-contract=off -ffunction-sections -fdata-sections \
	$(WARNING_CFLAGS) $(SANITIZER_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed -Wl,--gc-sections

bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
noinst_LTLIBRARIES =
check_LTLIBRARIES =
dist_man_MANS =
dist_doc_DATA = README.md
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE packages.txt quickstart
TESTS =

include lib/local.mk
include daemon/local.mk
include tools/local.mk
include conf/local.mk
include systemd/local.mk
include tests/local.mk
