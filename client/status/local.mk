bin_PROGRAMS += jlx-status
jlx_status_SOURCES = client/status/main.c \
	client/status/addresses.c client/status/addresses.h \
	client/status/files.c client/status/files.h \
	client/status/job.c client/status/job.h \
	client/status/page.c client/status/page.h \
	client/status/screen.c client/status/screen.h \
	client/status/show.c client/status/show.h \
	client/status/temperature.c client/status/temperature.h \
	client/status/topics.c client/status/topics.h
jlx_status_LDFLAGS = -static
jlx_status_LDADD = libjlx.la libgateway.a libprotocol.a
