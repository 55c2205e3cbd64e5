# A gateway links $(GATEWAY_LIBS), and nothing else of this tree.
GATEWAY_LIBS = libgateway.a libjlxinner.a libprotocol.a $(EVENT_LIBS) $(OPENSSL_LIBS)

noinst_LIBRARIES += libgateway.a
libgateway_a_SOURCES = \
	client/gateway/thread_job.c client/gateway/thread_job.h \
	client/gateway/gateway.c client/gateway/gateway.h \
	client/gateway/saved_forms.c client/gateway/saved_forms.h \
	client/gateway/link.c client/gateway/link.h \
	client/gateway/listen.c client/gateway/listen.h \
	client/gateway/notice.c client/gateway/notice.h \
	client/gateway/options.c client/gateway/options.h \
	client/gateway/values.c client/gateway/values.h \
	client/gateway/script_run.c client/gateway/script_run.h \
	client/gateway/script.c client/gateway/script.h
