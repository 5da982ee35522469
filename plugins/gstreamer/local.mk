gstreamerdir = $(libdir)/gstreamer-1.0
if HAVE_GSTREAMER
gstreamer_LTLIBRARIES = plugins/gstreamer/libgstsmaf.la
TESTS += tests/integration/test_gstreamer.py
check_PROGRAMS += tests/support/gstreamer-seek
endif
plugins_gstreamer_libgstsmaf_la_SOURCES = \
	plugins/gstreamer/input.c \
	plugins/gstreamer/open.c \
	plugins/gstreamer/plugin.c \
	plugins/gstreamer/seek.c \
	plugins/gstreamer/smafdec.c plugins/gstreamer/smafdec.h \
	plugins/gstreamer/tags.c \
	plugins/gstreamer/task.c
plugins_gstreamer_libgstsmaf_la_LIBADD = lib/libsmaf.la $(GSTREAMER_LIBS)
plugins_gstreamer_libgstsmaf_la_LDFLAGS = $(AM_LDFLAGS) -module -avoid-version

# libtool links it again as it installs it. Naming the target outright would replace automake's rule.
install_gstreamer = install-gstreamerLTLIBRARIES
$(install_gstreamer): install-libLTLIBRARIES

tests_support_gstreamer_seek_LDADD = $(GSTREAMER_LIBS)
EXTRA_DIST += tests/integration/test_gstreamer.py
dist_doc_DATA += docs/gstreamer.md
