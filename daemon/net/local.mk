libdaemon_a_SOURCES += \
	daemon/net/access.c daemon/net/access.h \
	daemon/net/address.c daemon/net/address.h \
	daemon/net/connection.c daemon/net/connection.h \
	daemon/net/arrivals.c daemon/net/arrivals.h \
	daemon/net/listen.h \
	daemon/net/server.c daemon/net/server.h \
	daemon/net/sockets.c daemon/net/sockets.h \
	daemon/net/tls.c daemon/net/tls.h \
	daemon/net/transport.c daemon/net/transport.h
