BOARD_KERNEL_FILES = \
	tests/board/kernel/board.c tests/board/kernel/board.h \
	tests/board/kernel/control.c tests/board/kernel/devices.h tests/board/kernel/event_dev.c \
	tests/board/kernel/fb_dev.c \
	tests/board/kernel/gpiochip.c tests/board/kernel/gpiochip.h \
	tests/board/kernel/gpio_v1.c tests/board/kernel/gpio_v2.c \
	tests/board/kernel/host.c tests/board/kernel/host.h \
	tests/board/kernel/i2c_dev.c tests/board/kernel/libc.c tests/board/kernel/panel_pins.c \
	tests/board/kernel/rom_chip.c tests/board/kernel/spidev.c \
	tests/board/kernel/wires.c tests/board/kernel/wires.h \
	$(MODEL_FILES) daemon/controller/modules.def \
	daemon/bus/delay.c daemon/bus/wiring.h daemon/gfx/bitmap.c

# Python loads this library too, and cannot load a sanitizer. Automake would put CFLAGS last.
check_DATA = tests/board/kernel.so
CLEANFILES += tests/board/kernel.so
tests/board/kernel.so: $(BOARD_KERNEL_FILES) daemon/controller/controller.h config.h
	$(AM_V_CCLD)$(MKDIR_P) $(@D) && \
	$(CC) $(DEFS) -I. $(AM_CPPFLAGS) $(CPPFLAGS) $(TEST_CFLAGS) $(CFLAGS) $(LDFLAGS) \
		-O2 -fno-sanitize=all -fvisibility=hidden -fPIC -shared -o $@ $(filter %.c,$^) -ldl

EXTRA_DIST += tests/board/kernel $(srcdir)/tests/board/*.py

