bin_PROGRAMS += jlx-web
jlx_web_SOURCES = \
	client/web/main.c client/web/web.h client/web/assets.h \
	client/web/commands.c client/web/commands.h \
	client/web/guard.c client/web/guard.h \
	client/web/metrics.c client/web/metrics.h \
	client/web/peers.c client/web/peers.h \
	client/web/routes.c client/web/routes.h \
	client/web/selection.c client/web/selection.h \
	client/web/snapshot.c client/web/snapshot.h \
	client/web/viewers.c client/web/viewers.h
nodist_jlx_web_SOURCES = client/web/assets.c
jlx_web_LDADD = $(GATEWAY_LIBS) $(EVENT_EXTRA_LIBS) $(PNG_LIBS) $(CJSON_LIBS)

web_page = client/web/page/index.html client/web/page/page.css client/web/page/icon.svg \
	client/web/page/page.js client/web/page/dom.js client/web/page/gateway.js \
	client/web/page/glass.js client/web/page/status.js client/web/page/keys.js client/web/page/hidden.js \
	client/web/page/picture.js client/web/page/terminal.js client/web/page/words.js \
	client/web/page/events.js client/web/page/layers.js client/web/page/netpbm.js \
	client/web/page/values.js
client/web/assets.c: client/web/embed.sh $(web_page)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
		(cd $(srcdir) && $(SHELL) client/web/embed.sh $(web_page)) >$@.tmp && mv $@.tmp $@
CLEANFILES += client/web/assets.c
EXTRA_DIST += client/web/embed.sh $(web_page)
