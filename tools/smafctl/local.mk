bin_PROGRAMS += smafctl
smafctl_SOURCES = \
	tools/smafctl/commands.h \
	tools/smafctl/follow.c tools/smafctl/follow.h \
	tools/smafctl/list.c \
	tools/smafctl/main.c \
	tools/smafctl/play.c \
	tools/smafctl/session.c tools/smafctl/session.h \
	tools/smafctl/status.c \
	tools/smafctl/steer.c \
	tools/smafctl/table.c tools/smafctl/table.h \
	tools/smafctl/tones.c \
	tools/smafctl/watch.c
smafctl_LDADD = common/libcommon.la lib/libbase.la lib/libsmaf.la $(GRAPHICS_LIBS)
if HAVE_GRAPHICS
smafctl_SOURCES += tools/smafctl/screenshot.c
endif
dist_man_MANS += docs/smafctl.1
