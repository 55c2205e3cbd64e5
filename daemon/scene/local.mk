include daemon/template/local.mk

libdaemon_a_SOURCES += \
	daemon/scene/apply.c \
	daemon/scene/batch.c daemon/scene/batch.h \
	daemon/scene/codec.c daemon/scene/codec.h \
	daemon/scene/compose.c daemon/scene/frame.h daemon/scene/reshape.c \
	daemon/scene/focus.c daemon/scene/focus.h \
	daemon/scene/history.c daemon/scene/history.h \
	daemon/scene/layer.c daemon/scene/layer.h \
	daemon/scene/op.h \
	daemon/scene/saved.c daemon/scene/saved.h \
	daemon/scene/saved_form.c daemon/scene/saved_form.h \
	daemon/scene/saved_layer.c daemon/scene/saved_widget.c \
	daemon/scene/saved_template.c daemon/scene/saved_template.h \
	daemon/scene/scene.c daemon/scene/scene.h \
	daemon/scene/templates.c daemon/scene/templates.h \
	daemon/scene/timeline.c
