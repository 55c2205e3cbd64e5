libdaemon_a_SOURCES += \
	daemon/input/buttons.c \
	daemon/input/evdev.c \
	daemon/input/event_reader.c daemon/input/event_reader.h \
	daemon/input/input.c daemon/input/input.h \
	daemon/input/key_line.c daemon/input/key_line.h \
	daemon/input/keyboard.c daemon/input/keyboard.h \
	daemon/input/keypad.c \
	daemon/input/source.h

UNIT_TESTS += tests/unit/input-test
tests_unit_input_test_SOURCES = tests/unit/input.c
tests_unit_input_test_CFLAGS = $(TEST_CFLAGS)
tests_unit_input_test_LDADD = $(DAEMON_LIBS) $(UNIT_LIBS)
