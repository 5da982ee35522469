bin_PROGRAMS += smafd-feedback
smafd_feedback_SOURCES = \
	tools/smafd-feedback/feedback.c tools/smafd-feedback/feedback.h \
	tools/smafd-feedback/link.c tools/smafd-feedback/link.h \
	tools/smafd-feedback/main.c \
	tools/smafd-feedback/profile.c tools/smafd-feedback/profile.h \
	tools/smafd-feedback/service.c tools/smafd-feedback/service.h \
	tools/smafd-feedback/theme.h
if HAVE_CANBERRA
smafd_feedback_SOURCES += tools/smafd-feedback/theme.c
else
smafd_feedback_SOURCES += tools/smafd-feedback/theme-none.c
endif
smafd_feedback_LDADD = common/libcommon.la lib/libbase.la lib/libsmaf.la $(SYSTEMD_LIBS) \
	$(CANBERRA_LIBS)

dist_man_MANS += docs/smafd-feedback.1
