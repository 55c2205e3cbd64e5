libdaemon_a_SOURCES += \
	daemon/widget/cells.c daemon/widget/cells.h \
	daemon/widget/clock.c daemon/widget/clock.h \
	daemon/widget/clock_format.c daemon/widget/clock_format.h \
	daemon/widget/decimal.c daemon/widget/decimal.h \
	daemon/widget/entry.c daemon/widget/entry.h daemon/widget/entry_address.c \
	daemon/widget/entry_paint.c \
	daemon/widget/item.c daemon/widget/item.h \
	daemon/widget/key.h \
	daemon/widget/marquee.c daemon/widget/marquee.h \
	daemon/widget/menu.c daemon/widget/menu.h daemon/widget/menu_paint.c \
	daemon/widget/moment.h \
	daemon/widget/pen.c daemon/widget/pen.h \
	daemon/widget/phrase.c daemon/widget/phrase.h \
	daemon/widget/widget.c daemon/widget/widget.h
