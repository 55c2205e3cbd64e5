libdaemon_a_SOURCES += \
	daemon/command/batch.c \
	daemon/command/chart.c \
	daemon/command/connection.c \
	daemon/command/display.c daemon/command/display.h \
	daemon/command/draw.c \
	daemon/command/entry.c \
	daemon/command/foreign.c daemon/command/foreign.h \
	daemon/command/glyph.c \
	daemon/command/idle.c daemon/command/idle.h \
	daemon/command/keys.c \
	daemon/command/layer.c \
	daemon/command/menu.c \
	daemon/command/missing_locale.c \
	daemon/command/moving_text.c \
	daemon/command/order.c daemon/command/order.h \
	daemon/command/panel.c \
	daemon/command/picture.c \
	daemon/command/query.c \
	daemon/command/request.c daemon/command/request.h \
	daemon/command/rights.c daemon/command/rights.h \
	daemon/command/saved.c \
	daemon/command/session.c daemon/command/session.h \
	daemon/command/snapshot.c \
	daemon/command/template.c \
	daemon/command/text.c daemon/command/text.h \
	daemon/command/tokens.c daemon/command/tokens.h \
	daemon/command/typesetting.c \
	daemon/command/widgets.c daemon/command/widgets.h \
	daemon/command/worker.c daemon/command/worker.h
