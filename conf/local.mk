include conf/desktop/local.mk
include conf/tones/local.mk

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = conf/completions/smaf conf/completions/smafctl
zshcompletiondir = $(datadir)/zsh/site-functions
dist_zshcompletion_DATA = conf/completions/_smaf conf/completions/_smafctl

# The settings are the administrator's once they have been changed.
dist_pkgdata_DATA = conf/smafd.conf
installed_conf = $(DESTDIR)$(sysconfdir)/smafd.conf
install-exec-local:
	$(MKDIR_P) '$(DESTDIR)$(sysconfdir)'
	test -e '$(installed_conf)' || $(INSTALL_DATA) $(srcdir)/conf/smafd.conf '$(installed_conf)'
uninstall-local:
	if cmp -s $(srcdir)/conf/smafd.conf '$(installed_conf)'; then rm '$(installed_conf)'; fi
