noinst_LIBRARIES += libdaemon.a
libdaemon_a_SOURCES = \
	daemon/probe.c daemon/probe.h \
	daemon/render.c daemon/render.h \
	daemon/service.c daemon/service.h \
	daemon/splash.c daemon/splash.h \
	daemon/state_file.c daemon/state_file.h \
	daemon/supervisor.c daemon/supervisor.h

include daemon/gfx/local.mk
include daemon/bus/local.mk
include daemon/controller/local.mk
include daemon/sim/local.mk
include daemon/panel/local.mk
include daemon/input/local.mk
include daemon/font/local.mk
include daemon/widget/local.mk
include daemon/scene/local.mk
include daemon/command/local.mk
include daemon/net/local.mk
include daemon/config/local.mk

DAEMON_LIBS = libdaemon.a libprotocol.a $(EVENT_LIBS) $(GPIOD_LIBS) $(INIPARSER_LIBS) \
	$(FREETYPE_LIBS) $(PNG_LIBS) $(QRENCODE_LIBS) $(SYSTEMD_LIBS) $(OPENSSL_LIBS) \
	$(UTF8PROC_LIBS) $(FRIBIDI_LIBS) $(EVDEV_LIBS)

bin_PROGRAMS += jlxd
jlxd_SOURCES = daemon/main.c
jlxd_LDADD = $(DAEMON_LIBS)
