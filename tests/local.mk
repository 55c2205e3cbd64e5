# CUnit programs are named tests/unit/*-test; tests/pytest.sh runs the rest.
TEST_EXTENSIONS = .sh
AM_TESTS_ENVIRONMENT = export JLX_BUILD='$(abs_top_builddir)' JLX_SOURCE='$(abs_top_srcdir)' \
	PYTHON='$(PYTHON)';
EXTRA_DIST += tests/pytest.sh tests/pytest.ini tests/conftest.py tests/harness.py tests/e2e
check_PROGRAMS += $(UNIT_TESTS)
TESTS += $(UNIT_TESTS) tests/pytest.sh

check_LIBRARIES = libunit.a
libunit_a_SOURCES = tests/unit/unit.c tests/unit/unit.h
libunit_a_CFLAGS = $(TEST_CFLAGS)
UNIT_LIBS = libunit.a $(CUNIT_LIBS)

include tests/board/local.mk
include tests/kernel/local.mk
include tests/daemon.mk
include tests/fuzz/local.mk
include tests/bench/local.mk
include tests/e2e/support/local.mk
