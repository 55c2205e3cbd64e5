IMPORT_LIBS = libimport.a libprotocol.a $(PNG_LIBS) $(JPEG_LIBS) $(GIF_LIBS) -lm
noinst_LIBRARIES += libimport.a
libimport_a_SOURCES = \
	client/jlxctl/import/import.c client/jlxctl/import/import.h client/jlxctl/import/formats.h \
	client/jlxctl/import/array.c client/jlxctl/import/bmp.c \
	client/jlxctl/import/gif.c client/jlxctl/import/jpeg.c \
	client/jlxctl/import/hints.c client/jlxctl/import/hints.h \
	client/jlxctl/import/layout.c client/jlxctl/import/layout.h \
	client/jlxctl/import/marlin.c client/jlxctl/import/marlin.h \
	client/jlxctl/import/source.c client/jlxctl/import/source.h

bin_PROGRAMS += jlxctl
jlxctl_SOURCES = \
	client/jlxctl/main.c client/jlxctl/jlxctl.h client/jlxctl/frame.h \
	client/jlxctl/hidden.c client/jlxctl/hidden.h \
	client/jlxctl/script_reader.c client/jlxctl/script_reader.h \
	client/jlxctl/layers.c client/jlxctl/layers.h \
	client/jlxctl/actions.c client/jlxctl/actions.h \
	client/jlxctl/cells.c client/jlxctl/cells.h \
	client/jlxctl/terminal.c client/jlxctl/terminal.h \
	client/jlxctl/charset.c client/jlxctl/help.c client/jlxctl/image.c client/jlxctl/pattern.c \
	client/jlxctl/backlog.c client/jlxctl/backlog.h client/jlxctl/follow.c client/jlxctl/follow.h \
	client/jlxctl/prompt.c client/jlxctl/tail.c client/jlxctl/piped.c client/jlxctl/typed.c \
	client/jlxctl/report.c client/jlxctl/run.c client/jlxctl/snapshot.c \
	client/jlxctl/subscribe.c client/jlxctl/verb.c client/jlxctl/watch.c
jlxctl_LDADD = libjlxinner.a $(IMPORT_LIBS) $(OPENSSL_LIBS)

EXTRA_DIST += client/examples/vending.sh

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = client/jlxctl/completion/jlxctl

UNIT_TESTS += tests/unit/import-test
tests_unit_import_test_SOURCES = tests/unit/import_array.c tests/unit/import_bmp.c \
	tests/unit/import_check.c tests/unit/import_check.h
tests_unit_import_test_CFLAGS = $(TEST_CFLAGS)
tests_unit_import_test_LDADD = $(IMPORT_LIBS) $(UNIT_LIBS)
