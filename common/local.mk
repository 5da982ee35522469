# What all the programs share. Link it before lib/libbase.la and lib/libsmaf.la.
noinst_LTLIBRARIES += common/libcommon.la
common_libcommon_la_SOURCES = \
	common/child.c common/child.h \
	common/cli.c common/cli.h \
	common/duration.c common/duration.h \
	common/file-list.c common/file-list.h \
	common/input.c common/input.h \
	common/json.c common/json.h \
	common/jukebox.c common/jukebox.h \
	common/output.c common/output.h \
	common/play-options.c common/play-options.h \
	common/private-daemon.c common/private-daemon.h \
	common/refusal.c common/refusal.h \
	common/reply.c common/reply.h \
	common/request.c common/request.h \
	common/sound-theme.c common/sound-theme.h \
	common/value.c common/value.h
if HAVE_GRAPHICS
common_libcommon_la_SOURCES += common/picture.c common/picture.h
endif

# The shell that starts a program gets it too, so it is built without a sanitizer.
check_LTLIBRARIES += tests/support/no-tmpfile.la
tests_support_no_tmpfile_la_CFLAGS = $(WARNING_CFLAGS)
tests_support_no_tmpfile_la_LDFLAGS = -module -avoid-version -rpath /nowhere
