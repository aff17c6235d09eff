pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = weft.pc
EXTRA_DIST += install/exports.map
dist_man_MANS = install/weft.1
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = install/completion/weft

# Libtool gives no run path for a folder that ld.so.conf names, such as /usr/local/lib, and the
# command would then need ldconfig. A relative one also lets the installed tree move.
weft_LDFLAGS = -Wl,-rpath,'$$ORIGIN'/"`realpath -m --relative-to='$(bindir)' '$(libdir)'`"

install-exec-local: libweft-toolkit.la
	$(MKDIR_P) "$(DESTDIR)$(libdir)"
	$(INSTALL_DATA) .libs/libweft-toolkit.a "$(DESTDIR)$(libdir)/libweft-toolkit.a"

# Nothing links against a plugin, so its .la file is litter. Without it, libtool cannot
# uninstall the plugin.
PLUGIN_NAMES = `echo $(plugin_LTLIBRARIES) | sed 's|plugins/||g; s|\.la||g'`
install-data-hook:
	for name in $(PLUGIN_NAMES); do rm -f "$(DESTDIR)$(plugindir)/$$name.la"; done

uninstall-hook:
	for name in $(PLUGIN_NAMES); do rm -f "$(DESTDIR)$(plugindir)/$$name.so"; done
	rm -f "$(DESTDIR)$(libdir)/libweft-toolkit.a"
	for folder in "$(plugindir)" "$(pkgincludedir)" "$(pkgdatadir)"; do \
		find "$(DESTDIR)$$folder" -depth -type d -empty -delete 2>/dev/null || :; \
	done
