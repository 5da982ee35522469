# One non-recursive build. Each part lists its own files and tests in its local.mk.

ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -include config.h -I$(srcdir)/lib/include -I$(srcdir)/lib -I$(srcdir) \
	-DSYSCONFDIR='"$(sysconfdir)"' -DPKGLIBEXECDIR='"$(pkglibexecdir)"' \
	$(ALSA_CFLAGS) $(SYSTEMD_CFLAGS) $(INIH_CFLAGS) $(SPEEXDSP_CFLAGS) $(SNDFILE_CFLAGS) \
	$(MP3_CFLAGS) $(GRAPHICS_CFLAGS) $(SDL_CFLAGS) $(CMOCKA_CFLAGS) $(UCHARDET_CFLAGS) \
	$(PIPEWIRE_CFLAGS) $(SECCOMP_CFLAGS) $(GSTREAMER_CFLAGS) $(LV2_CFLAGS) $(CANBERRA_CFLAGS) \
	$(LIBZIP_CFLAGS)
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
CLEANFILES =
EXTRA_DIST = LICENSE packages.txt quickstart debian/changelog debian/control debian/copyright \
	debian/gstreamer1.0-smaf.install debian/libsmaf-dev.install debian/libsmaf0.install \
	debian/libsmaf0.symbols debian/not-installed debian/rules debian/smafd-feedback.install \
	debian/smafd-lv2.install debian/smafd.install debian/smafview.install debian/source/format
TESTS =

include lib/local.mk
include common/local.mk
include daemon/local.mk
include tools/local.mk
include plugins/gstreamer/local.mk
include plugins/lv2/local.mk
include conf/local.mk
include systemd/local.mk
include docs/local.mk
include tests/local.mk

# clang-tidy on one file of a built tree, such as `make lib/base/text.tidy`. The analyser's own
# budget for a function is 225000 nodes, at which the whole tree takes ten minutes.
TIDY_NODES = 30000
tidy_neon_flags = --target=aarch64-linux-gnu -I$(srcdir)/lib -I$(srcdir)/lib/include
SUFFIXES = .tidy
.c.tidy:
	@case $< in */neon.c) set -- $(tidy_neon_flags) ;; \
	    *) set -- $(DEFS) -I. $(AM_CPPFLAGS) $(LILV_CFLAGS) ;; esac; \
	report=$$(clang-tidy --quiet $< -- -std=gnu11 "$$@" \
	    -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES) 2>&1) || \
	    { printf '%s\n' "$$report"; exit 1; }
