if HAVE_SMAFVIEW
bin_PROGRAMS += smafview
dist_man_MANS += docs/smafview.1
TESTS += tests/integration/test_smafview.py
endif
smafview_SOURCES = \
	tools/smafview/canvas.c tools/smafview/canvas.h \
	tools/smafview/main.c \
	tools/smafview/panel.c tools/smafview/panel.h \
	tools/smafview/scopes.c tools/smafview/scopes.h \
	tools/smafview/typeface.c tools/smafview/typeface.h \
	tools/smafview/view.c tools/smafview/view.h \
	tools/smafview/watcher.c tools/smafview/watcher.h \
	tools/smafview/window.c tools/smafview/window.h
smafview_LDADD = common/libcommon.la lib/libbase.la lib/libsmaf.la $(SDL_LIBS) \
	$(GRAPHICS_LIBS)
EXTRA_DIST += tests/integration/test_smafview.py
