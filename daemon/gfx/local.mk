libdaemon_a_SOURCES += \
	daemon/gfx/bitmap.c daemon/gfx/bitmap.h \
	daemon/gfx/graph.c daemon/gfx/graph.h \
	daemon/gfx/icons.c daemon/gfx/icons.h \
	daemon/gfx/limits.h \
	daemon/gfx/packing.c daemon/gfx/packing.h \
	daemon/gfx/picture_areas.c daemon/gfx/picture_areas.h \
	daemon/gfx/pictures.c daemon/gfx/pictures.h \
	daemon/gfx/qr.c daemon/gfx/qr.h \
	daemon/gfx/shapes.c daemon/gfx/shapes.h
