dist_systemdsystemunit_DATA = systemd/system/smafd.socket
systemdsystemunit_DATA = systemd/system/smafd.service
dist_systemduserunit_DATA = systemd/user/smafd.socket
systemduserunit_DATA = systemd/user/smafd.service

sysusersdir = $(prefix)/lib/sysusers.d
dist_sysusers_DATA = systemd/sysusers/smafd.conf

built_units = systemd/system/smafd.service systemd/user/smafd.service
EXTRA_DIST += systemd/system/smafd.service.in systemd/user/smafd.service.in
CLEANFILES += $(built_units)

$(built_units): systemd/system/smafd.service.in systemd/user/smafd.service.in Makefile
	$(AM_V_at)$(MKDIR_P) $(@D)
	$(AM_V_GEN)$(SED) 's|@bindir[@]|$(bindir)|g' $(srcdir)/$@.in >$@
