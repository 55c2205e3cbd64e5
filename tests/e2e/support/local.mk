# Without CFLAGS, as a preloaded library must not bring a sanitizer of its own.
# The name keeps Python from importing it in place of machine.py.
check_DATA += tests/e2e/support/machine-preload.so
CLEANFILES += tests/e2e/support/machine-preload.so
tests/e2e/support/machine-preload.so: tests/e2e/support/machine.c config.h
	$(AM_V_CCLD)$(MKDIR_P) $(@D) && \
	$(CC) -include config.h $(TEST_CFLAGS) -O2 -fPIC -shared -o $@ \
		$(srcdir)/tests/e2e/support/machine.c -ldl
