lv2dir = $(libdir)/lv2
ma3dir = $(lv2dir)/smafd-ma3.lv2
lv2_turtle = plugins/lv2/manifest.ttl plugins/lv2/ma3.ttl plugins/lv2/presets.ttl

if HAVE_LV2
ma3_LTLIBRARIES = plugins/lv2/ma3.la
nodist_ma3_DATA = $(lv2_turtle)
if HAVE_LILV
check_PROGRAMS += tests/support/lv2-checks
TESTS += tests/integration/test_lv2.py
endif
endif

plugins_lv2_ma3_la_SOURCES = \
	plugins/lv2/banks.c \
	plugins/lv2/loaded-bank.c plugins/lv2/loaded-bank.h \
	plugins/lv2/panel.c plugins/lv2/panel.h \
	plugins/lv2/plugin.c plugins/lv2/plugin.h \
	plugins/lv2/ports.c plugins/lv2/ports.h \
	plugins/lv2/snapshot.c plugins/lv2/snapshot.h \
	plugins/lv2/state.c
plugins_lv2_ma3_la_LIBADD = lib/libbase.la lib/libsmaf.la -lpthread
plugins_lv2_ma3_la_LDFLAGS = $(AM_LDFLAGS) -module -avoid-version

# libtool links it again as it installs it. Naming the target outright would replace automake's rule.
install_ma3 = install-ma3LTLIBRARIES
$(install_ma3): install-libLTLIBRARIES

EXTRA_PROGRAMS += plugins/lv2/describe
plugins_lv2_describe_SOURCES = plugins/lv2/describe.c plugins/lv2/ports.c
# Its own flags give it its own copy of ports.o, which libtool builds for the plug-in too.
plugins_lv2_describe_CFLAGS = $(AM_CFLAGS)
plugins_lv2_describe_LDADD = lib/libsmaf.la

CLEANFILES += plugins/lv2/describe$(EXEEXT) $(lv2_turtle)
$(lv2_turtle): plugins/lv2/describe$(EXEEXT)
	$(AM_V_GEN)plugins/lv2/describe $$(basename $@ .ttl) >$@.new && mv $@.new $@

tests_support_lv2_checks_SOURCES = tests/support/lv2-checks.c tests/support/lv2-host.c \
	tests/support/lv2-host.h
tests_support_lv2_checks_CPPFLAGS = $(AM_CPPFLAGS) $(LILV_CFLAGS)
tests_support_lv2_checks_LDADD = lib/libsmaf.la $(LILV_LIBS) $(CMOCKA_LIBS) -lpthread
EXTRA_DIST += tests/integration/test_lv2.py
