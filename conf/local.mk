examplesdir = $(docdir)/examples
dist_examples_DATA = $(wildcard $(srcdir)/conf/examples/*.conf)
templatesdir = $(pkgdatadir)/templates
dist_templates_DATA = $(wildcard $(srcdir)/conf/templates/*.jlx)
EXTRA_DIST += conf/jlxd.conf conf/init conf/buildroot conf/openwrt

# Whole folders go into the tarball, and Python may have left its caches in them.
dist-hook: drop-python-caches
drop-python-caches:
	find '$(distdir)' -name __pycache__ -prune -exec sh -c 'chmod -R u+w "$$0/.." && rm -r "$$0"' {} ';'

# The administrator's file is neither overwritten nor, once edited, removed.
installed_conf = $(DESTDIR)$(sysconfdir)/jlxd/jlxd.conf
install-data-local: install-conf
install-conf:
	$(MKDIR_P) '$(DESTDIR)$(sysconfdir)/jlxd'
	test -e '$(installed_conf)' || test -L '$(installed_conf)' || \
		$(INSTALL_DATA) $(srcdir)/conf/jlxd.conf '$(installed_conf)'

uninstall-local: uninstall-conf
uninstall-conf:
	if cmp -s $(srcdir)/conf/jlxd.conf '$(installed_conf)'; then rm '$(installed_conf)'; fi
