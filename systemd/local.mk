dist_systemdsystemunit_DATA = systemd/system/smafd.socket
systemdsystemunit_DATA = systemd/system/smafd.service
dist_systemduserunit_DATA = systemd/user/smafd.socket
systemduserunit_DATA = systemd/user/smafd.service systemd/user/smafd-feedback.service

sysusersdir = $(prefix)/lib/sysusers.d
dist_sysusers_DATA = systemd/sysusers/smafd.conf

built_units = $(systemdsystemunit_DATA) $(systemduserunit_DATA)
unit_templates = systemd/system/smafd.service.in systemd/user/smafd.service.in \
	systemd/user/smafd-feedback.service.in
EXTRA_DIST += $(unit_templates)
CLEANFILES += $(built_units)

$(built_units): $(unit_templates) Makefile
	$(AM_V_at)$(MKDIR_P) $(@D)
	$(AM_V_GEN)$(SED) 's|@bindir[@]|$(bindir)|g' $(srcdir)/$@.in >$@
