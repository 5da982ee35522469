daemon_libdaemon_la_SOURCES += \
	daemon/display/adapter.c daemon/display/adapter.h \
	daemon/display/channel.h \
	daemon/display/display.c daemon/display/display.h \
	daemon/display/painter.c daemon/display/painter.h \
	daemon/display/screen.c daemon/display/screen.h \
	daemon/display/spawn.c daemon/display/spawn.h \
	daemon/display/surface.c daemon/display/surface.h

# It holds PKGLIBEXECDIR, which a second run of configure may change.
daemon/display/spawn.lo: Makefile

confine_sources = daemon/display/helper/confine.c daemon/display/helper/confine.h \
	daemon/display/helper/confine-calls.c daemon/display/helper/confine-files.c
smafd_display_SOURCES = daemon/display/helper/main.c $(confine_sources)
smafd_display_LDADD = lib/libbase.la lib/libsmaf.la $(GRAPHICS_LIBS) $(SECCOMP_LIBS)

display_tests = tests/integration/test_display_helper.py tests/integration/test_framebuffer.py
EXTRA_DIST += $(display_tests) tests/support/viewer.py
if HAVE_GRAPHICS
pkglibexec_PROGRAMS = smafd-display
TESTS += $(display_tests)
check_PROGRAMS += tests/support/frame-reader tests/support/unruly-helper
endif
tests_support_frame_reader_LDADD = lib/libcore.la
tests_support_unruly_helper_SOURCES = tests/support/unruly-helper.c $(confine_sources)
tests_support_unruly_helper_LDADD = lib/libbase.la $(GRAPHICS_LIBS) $(SECCOMP_LIBS)
