# What all the programs share. Link it before lib/libbase.la and lib/libsmaf.la.
noinst_LTLIBRARIES += common/libcommon.la
common_libcommon_la_SOURCES = \
	common/cli.c common/cli.h \
	common/input.c common/input.h \
	common/json.c common/json.h \
	common/output.c common/output.h \
	common/play-options.c common/play-options.h \
	common/refusal.c common/refusal.h \
	common/reply.c common/reply.h \
	common/request.c common/request.h \
	common/value.c common/value.h
if HAVE_GRAPHICS
common_libcommon_la_SOURCES += common/picture.c common/picture.h
endif
