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
dist_doc_DATA += docs/phones.md

TESTS += tests/integration/test_feedback.py
EXTRA_DIST += tests/integration/test_feedback.py tests/integration/test_feedback_servers.py \
	tests/support/session_bus.py

.PHONY: check-feedback-servers
check-servers: check-feedback-servers
check-feedback-servers: all tests/servers/unpacked
	$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B -m pytest -q -p no:cacheprovider \
	    $(srcdir)/tests/integration/test_feedback_servers.py
