libdaemon_a_SOURCES += \
	daemon/template/cell.c \
	daemon/template/content.c daemon/template/content.h \
	daemon/template/layout.c daemon/template/layout.h \
	daemon/template/paint.c daemon/template/paint.h \
	daemon/template/placeholder.c daemon/template/placeholder.h \
	daemon/template/row.c daemon/template/row.h \
	daemon/template/template.c daemon/template/template.h
