daemon_libdaemon_la_SOURCES += \
	daemon/display/adapter.c daemon/display/adapter.h \
	daemon/display/display.c daemon/display/display.h \
	daemon/display/screen.c daemon/display/screen.h \
	daemon/display/surface.c daemon/display/surface.h

EXTRA_DIST += tests/integration/test_framebuffer.py tests/support/viewer.py
if HAVE_GRAPHICS
TESTS += tests/integration/test_framebuffer.py
check_PROGRAMS += tests/support/frame-reader
tests_support_frame_reader_LDADD = lib/libcore.la
endif
