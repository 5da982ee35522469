# What a file manager needs to open a .mmf.
mimepackagedir = $(datadir)/mime/packages
dist_mimepackage_DATA = conf/desktop/smafd.xml

desktopdir = $(datadir)/applications
desktop_DATA = conf/desktop/smafctl.desktop
if HAVE_SMAFVIEW
desktop_DATA += conf/desktop/smafview.desktop
endif
desktop_templates = conf/desktop/smafctl.desktop.in conf/desktop/smafview.desktop.in
EXTRA_DIST += $(desktop_templates)
CLEANFILES += $(desktop_DATA)

$(desktop_DATA): $(desktop_templates) Makefile
	$(AM_V_at)$(MKDIR_P) $(@D)
	$(AM_V_GEN)$(SED) 's|@bindir[@]|$(bindir)|g' $(srcdir)/$@.in >$@

# A package leaves these caches to its package manager, and distcheck would count them as litter.
AM_DISTCHECK_CONFIGURE_FLAGS = UPDATE_DESKTOP_CACHES=no
install-data-hook: update-desktop-caches
uninstall-hook: update-desktop-caches
.PHONY: update-desktop-caches
update-desktop-caches:
	@if test -z '$(DESTDIR)' && test '$(UPDATE_DESKTOP_CACHES)' != no; then \
	    update-mime-database '$(datadir)/mime' >/dev/null 2>&1; \
	    update-desktop-database '$(desktopdir)' >/dev/null 2>&1; \
	fi; true
