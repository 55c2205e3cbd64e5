libdaemon_a_SOURCES += \
	daemon/panel/backlight.c daemon/panel/backlight.h \
	daemon/panel/driver.c daemon/panel/driver.h \
	daemon/panel/fbdev.c daemon/panel/fbdev.h \
	daemon/panel/framebuffer.c daemon/panel/framebuffer.h \
	daemon/panel/hardware.h \
	daemon/panel/orientation.c daemon/panel/orientation.h \
	daemon/panel/output.h \
	daemon/panel/panel.c daemon/panel/panel.h \
	daemon/panel/planner.c daemon/panel/planner.h \
	daemon/panel/ring.c daemon/panel/ring.h \
	daemon/panel/shift.c daemon/panel/shift.h \
	daemon/panel/submission.c daemon/panel/submission.h \
	daemon/panel/view.c daemon/panel/view.h \
	daemon/panel/rom_reader.c daemon/panel/rom_reader.h
