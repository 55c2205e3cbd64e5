libdaemon_a_SOURCES += \
	daemon/config/clients.c \
	daemon/config/config.c daemon/config/config.h \
	daemon/config/framebuffer.c \
	daemon/config/fonts.c \
	daemon/config/ini.c daemon/config/ini.h \
	daemon/config/ini_file.c daemon/config/ini_file.h \
	daemon/config/input.c \
	daemon/config/listen.c \
	daemon/config/panel.c \
	daemon/config/wiring.c
