EXTRA_DIST += $(srcdir)/tests/bench/*.py tests/bench/count_calls.c tests/soak.py \
	tests/small_system.sh
check_DATA += tests/bench/count_calls.so
CLEANFILES += tests/bench/count_calls.so

tests/bench/count_calls.so: tests/bench/count_calls.c
	$(AM_V_CCLD)$(MKDIR_P) $(@D) && \
	$(CC) -include config.h $(TEST_CFLAGS) -O2 -fPIC -shared -o $@ \
		$(srcdir)/tests/bench/count_calls.c -ldl

# Every script here that is a program. `make bench BENCH=speed` runs just that one.
BENCH = $(basename $(notdir $(shell grep -l '^if __name__ ==' $(srcdir)/tests/bench/*.py)))

bench: all tests/board/kernel.so tests/bench/count_calls.so
	@$(AM_TESTS_ENVIRONMENT) failed=; for name in $(BENCH); do \
		echo "== $$name"; \
		$(PYTHON) -B $(srcdir)/tests/bench/$$name.py || failed="$$failed $$name"; echo; \
	done; test -z "$$failed" || { echo "These failed or missed a target:$$failed"; exit 1; }
.PHONY: bench
