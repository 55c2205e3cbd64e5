# Files that libjlx also compiles name their functions jlx_*, as its archive must export no other.
noinst_LIBRARIES += libprotocol.a
libprotocol_a_SOURCES = protocol/verbs.def \
	protocol/command.c protocol/command.h \
	protocol/reply.c protocol/reply.h \
	protocol/verbs.c protocol/verbs.h \
	protocol/util/address.c protocol/util/address.h \
	protocol/util/base64.c protocol/util/base64.h \
	protocol/util/boot_id.c protocol/util/boot_id.h \
	protocol/util/buffer.c protocol/util/buffer.h \
	protocol/util/checksum.h \
	protocol/util/clock.c protocol/util/clock.h protocol/util/time64.h \
	protocol/util/colour.c protocol/util/colour.h \
	protocol/util/fault.c protocol/util/fault.h \
	protocol/util/file_save.c protocol/util/file_save.h \
	protocol/util/hex.c protocol/util/hex.h \
	protocol/util/keepalive.h \
	protocol/util/log.c protocol/util/log.h \
	protocol/util/never.h \
	protocol/util/number.c protocol/util/number.h \
	protocol/util/percent.c protocol/util/percent.h \
	protocol/util/secret.c protocol/util/secret.h \
	protocol/util/stored_file.c protocol/util/stored_file.h \
	protocol/util/textfile.c protocol/util/textfile.h \
	protocol/util/timer.h \
	protocol/util/utf8.c protocol/util/utf8.h \
	protocol/util/words.c protocol/util/words.h \
	protocol/image/backdrop.h \
	protocol/image/colouring.h \
	protocol/image/screenshot.c protocol/image/screenshot.h \
	protocol/image/dither.c \
	protocol/image/formats.h \
	protocol/image/image.c protocol/image/image.h \
	protocol/image/png.c \
	protocol/image/pnm.c \
	protocol/image/rect.h \
	protocol/image/resize.c

UNIT_TESTS += tests/unit/image-test
tests_unit_image_test_SOURCES = tests/unit/image.c tests/unit/image_png.c
tests_unit_image_test_CFLAGS = $(TEST_CFLAGS)
tests_unit_image_test_LDADD = libprotocol.a $(PNG_LIBS) $(UNIT_LIBS)
