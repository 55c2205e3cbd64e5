# A program in this tree links libjlx.la, with -static in its LDFLAGS to run without ldconfig.
lib_LTLIBRARIES += libjlx.la
include_HEADERS = client/lib/jlx.h
session_sources = \
	client/lib/core.c client/lib/core.h client/lib/dial.c client/lib/tls.c client/lib/scan.h \
	client/lib/layers.c client/lib/layers.h client/lib/replay.c client/lib/replay.h \
	client/lib/runner.c client/lib/runner.h client/lib/session.c client/lib/session.h
handle_sources = \
	client/lib/private.h client/lib/calls.c client/lib/handle.c client/lib/send.c \
	client/lib/events.c client/lib/events.h client/lib/outcome.c client/lib/outcome.h \
	client/lib/request.c client/lib/request.h client/lib/wait.c
libjlx_la_SOURCES = $(session_sources) $(handle_sources) \
	protocol/util/address.c protocol/util/base64.c protocol/util/buffer.c protocol/util/fault.c \
	protocol/util/hex.c protocol/util/secret.c protocol/util/textfile.c protocol/util/utf8.c \
	protocol/image/frame.h protocol/util/keepalive.h protocol/util/percent.c protocol/util/words.c
libjlx_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
# current:revision:age. The interface only grows, so current and age rise together.
libjlx_la_LDFLAGS = -version-info 2:0:2 -no-undefined
libjlx_la_LIBADD = $(OPENSSL_LIBS)

# The same code for jlxctl and the gateways, which use parts that the library does not export.
noinst_LIBRARIES += libjlxinner.a
libjlxinner_a_SOURCES = $(session_sources) $(handle_sources)

if HAVE_OPENSSL
libjlx_requires = libssl libcrypto
endif
pkgconfig_DATA = jlx.pc
jlx.pc: client/lib/jlx.pc.in Makefile
	$(AM_V_GEN)sed -e 's|@prefix[@]|$(prefix)|' -e 's|@libdir[@]|$(libdir)|' \
		-e 's|@includedir[@]|$(includedir)|' -e 's|@version[@]|$(VERSION)|' \
		-e 's|@requires[@]|$(libjlx_requires)|' $(srcdir)/client/lib/jlx.pc.in >$@
CLEANFILES += jlx.pc
EXTRA_DIST += client/lib/jlx.pc.in client/lib/example.c

UNIT_TESTS += tests/unit/library-test
tests_unit_library_test_SOURCES = tests/unit/library_calls.c tests/unit/library_session.c \
	tests/unit/library_fake.c tests/unit/library_fake.h
tests_unit_library_test_CFLAGS = $(TEST_CFLAGS)
tests_unit_library_test_LDFLAGS = -static
tests_unit_library_test_LDADD = libjlx.la libprotocol.a $(UNIT_LIBS)

check_PROGRAMS += client/examples/vending client/examples/dashboard
client_examples_dashboard_LDFLAGS = -static
client_examples_dashboard_LDADD = libjlx.la
client_examples_vending_LDFLAGS = -static
client_examples_vending_LDADD = libjlx.la
