# The man pages are made from the pages of docs/, so the two cannot differ. Every English page has
# one, so that every link leads to a page that `man` can show.
if HAVE_LOWDOWN
man_MANS = jlxctl.1 jlx-status.1 jlx-web.1 jlx-lcdproc.1 jlx-mqtt.1 libjlx.3 jlxd.conf.5 jlx-protocol.7 \
	jlx-templates.7 jlx-gateways.7 \
	jlx-text.7 jlx-input.7 jlx-state-file.7 jlx-tutorial.7 jlx-examples.7 jlx-kiosk.7 jlx-install.7 jlx-wiring.7 \
	jlx-modules.7 jlx-framebuffer.7 jlx-hardware.7 jlx-operations.7 \
	jlx-performance.7 jlx-architecture.7 jlx-testing.7 jlx-python.7 jlxd.8
CLEANFILES += $(man_MANS)
$(man_MANS): docs/man/before.awk docs/man/after.sed docs/local.mk
endif

# A package build fixes the date, to be reproducible.
manual_date = $$(date -u -d "@$${SOURCE_DATE_EPOCH:-$$(date +%s)}" +%F)

# $(call man_page,SUMMARY)
man_page = $(AM_V_GEN)$(AWK) -v name=$(basename $@) -v summary='$1' -v rules=$(srcdir)/docs/local.mk \
		-f $(srcdir)/docs/man/before.awk $(filter %.md,$^) >$@.md && \
	$(LOWDOWN) -s -tman --out-no-smarty --parse-no-metadata --parse-no-autolink --parse-no-super \
		-M title=$(basename $@) -M section=$(subst .,,$(suffix $@)) -M date=$(manual_date) \
		-M source='$(PACKAGE_STRING)' -o $@.roff $@.md && \
	sed -f $(srcdir)/docs/man/after.sed $@.roff >$@ && rm $@.md $@.roff

# before.awk and the tests read these rules, so keep each rule's sources on one line.
jlxctl.1: docs/jlxctl.md
	$(call man_page,draw on a jlxd display from the command line)
jlx-status.1: docs/jlx-status.md
	$(call man_page,show the state of this machine on a jlxd display)
jlx-web.1: docs/jlx-web.md
	$(call man_page,show and control a jlxd display in a browser)
jlx-lcdproc.1: docs/jlx-lcdproc.md
	$(call man_page,serve LCDproc clients on a jlxd display)
jlx-mqtt.1: docs/jlx-mqtt.md
	$(call man_page,drive a jlxd display through an MQTT broker)
libjlx.3: docs/library.md
	$(call man_page,client library of the jlxd display daemon)
jlxd.conf.5: docs/configuration.md
	$(call man_page,configuration of the jlxd display daemon)
jlx-protocol.7: docs/protocol.md
	$(call man_page,commands of the jlxd display daemon)
jlx-text.7: docs/text.md
	$(call man_page,text and fonts of the jlxd display daemon)
jlx-templates.7: docs/templates.md
	$(call man_page,screens that jlxd lays out for any panel)
jlx-gateways.7: docs/gateways.md
	$(call man_page,how to write a gateway for jlxd)
jlx-input.7: docs/input.md
	$(call man_page,keys and menus of the jlxd display daemon)
jlx-state-file.7: docs/state-file.md
	$(call man_page,how jlxd keeps the screen over a restart)
jlx-tutorial.7: docs/tutorial.md
	$(call man_page,first steps with jlxd and a display module)
jlx-examples.7: docs/examples.md
	$(call man_page,complete screens to draw with jlxd)
jlx-kiosk.7: docs/kiosk.md
	$(call man_page,a vending machine with jlxd in C and in shell)
jlx-python.7: docs/python.md
	$(call man_page,draw on a jlxd display from Python)
jlx-install.7: docs/install.md
	$(call man_page,packages and services of jlxd)
jlx-wiring.7: docs/wiring.md
	$(call man_page,how to connect a display module for jlxd)
jlx-modules.7: docs/modules.md
	$(call man_page,the LCD and OLED modules that jlxd drives)
jlx-framebuffer.7: docs/framebuffer.md
	$(call man_page,colour screens and monitors with jlxd)
jlx-hardware.7: docs/hardware.md
	$(call man_page,how jlxd drives a display module)
jlx-operations.7: docs/operations.md
	$(call man_page,guarantees and limits of jlxd)
jlx-performance.7: docs/performance.md
	$(call man_page,measured speed and memory of jlxd)
jlx-architecture.7: docs/architecture.md
	$(call man_page,the code of jlxd and how to add to it)
jlx-testing.7: docs/testing.md
	$(call man_page,the tests of jlxd and how to run them)
jlxd.8: docs/jlxd.md
	$(call man_page,display daemon for small LCD and OLED modules)
