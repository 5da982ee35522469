# What all the programs share. Link it before lib/libcore.la.
noinst_LTLIBRARIES += tools/libcommon.la
tools_libcommon_la_SOURCES = \
	tools/common/cli.c tools/common/cli.h \
	tools/common/input.c tools/common/input.h \
	tools/common/json.c tools/common/json.h \
	tools/common/output.c tools/common/output.h
if HAVE_GRAPHICS
tools_libcommon_la_SOURCES += tools/common/picture.c tools/common/picture.h
endif
