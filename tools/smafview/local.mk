if HAVE_SMAFVIEW
bin_PROGRAMS += smafview
dist_man_MANS += docs/smafview.1
TESTS += tests/integration/test_smafview.py
endif
smafview_SOURCES = \
	tools/smafview/main.c \
	tools/smafview/watcher.c tools/smafview/watcher.h \
	tools/smafview/window.c tools/smafview/window.h
smafview_LDADD = common/libcommon.la lib/libbase.la lib/libsmaf.la $(SDL_LIBS)
EXTRA_DIST += tests/integration/test_smafview.py
