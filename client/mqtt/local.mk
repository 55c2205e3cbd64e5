if HAVE_MOSQUITTO
bin_PROGRAMS += jlx-mqtt
endif
jlx_mqtt_SOURCES = \
	client/mqtt/main.c \
	client/mqtt/broker.c client/mqtt/broker.h \
	client/mqtt/discovery.c client/mqtt/discovery.h \
	client/mqtt/duration.h \
	client/mqtt/follow.c client/mqtt/follow.h \
	client/mqtt/readings.c client/mqtt/readings.h \
	client/mqtt/reports.c client/mqtt/reports.h \
	client/mqtt/message_queue.c client/mqtt/message_queue.h \
	client/mqtt/kiosk.c client/mqtt/kiosk.h \
	client/mqtt/state_file.c client/mqtt/state_file.h \
	client/mqtt/login.c client/mqtt/login.h
jlx_mqtt_LDADD = $(GATEWAY_LIBS) $(MOSQUITTO_LIBS) $(CJSON_LIBS)
