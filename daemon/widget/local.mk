libdaemon_a_SOURCES += \
	daemon/widget/cells.c daemon/widget/cells.h \
	daemon/widget/clock.c daemon/widget/clock.h \
	daemon/widget/clock_format.c daemon/widget/clock_format.h \
	daemon/widget/entry.c daemon/widget/entry.h daemon/widget/entry_paint.c \
	daemon/widget/key.h \
	daemon/widget/label.c daemon/widget/label.h \
	daemon/widget/marquee.c daemon/widget/marquee.h \
	daemon/widget/menu.c daemon/widget/menu.h \
	daemon/widget/moment.h \
	daemon/widget/widget.c daemon/widget/widget.h
