UNIT_TESTS += tests/unit/protocol-test
tests_unit_protocol_test_SOURCES = tests/unit/protocol.c
tests_unit_protocol_test_CFLAGS = $(TEST_CFLAGS)
tests_unit_protocol_test_LDADD = libprotocol.a $(UNIT_LIBS)

UNIT_TESTS += tests/unit/scene-test
tests_unit_scene_test_SOURCES = tests/unit/stage.c tests/unit/stage.h \
	$(FONT_TESTS) \
	tests/unit/scene_clock_format.c \
	tests/unit/scene_bitmap.c tests/unit/scene_compose.c tests/unit/scene_saved.c \
	tests/unit/scene_time.c tests/unit/template_layout.c
tests_unit_scene_test_CFLAGS = $(TEST_CFLAGS)
tests_unit_scene_test_LDADD = $(DAEMON_LIBS) $(UNIT_LIBS)

UNIT_TESTS += tests/unit/charset-test
tests_unit_charset_test_SOURCES = tests/unit/font_charset.c
tests_unit_charset_test_CFLAGS = $(TEST_CFLAGS)
tests_unit_charset_test_LDADD = $(DAEMON_LIBS) $(UNIT_LIBS)
