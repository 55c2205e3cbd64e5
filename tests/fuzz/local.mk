# These need clang; scripts/fuzz configures a build for them.
FUZZERS = tests/fuzz/commands tests/fuzz/config tests/fuzz/images tests/fuzz/state \
	tests/fuzz/fonts tests/fuzz/text tests/fuzz/values
EXTRA_PROGRAMS += $(FUZZERS)
EXTRA_DIST += tests/fuzz/inputs tests/fuzz/words.dict
CLEANFILES += $(FUZZERS)
fuzzers: $(FUZZERS)
.PHONY: fuzzers

tests_fuzz_commands_SOURCES = tests/fuzz/commands.c tests/fuzz/fuzz.h
tests_fuzz_commands_CFLAGS = $(TEST_CFLAGS) -fsanitize=fuzzer
tests_fuzz_commands_LDADD = $(DAEMON_LIBS)

tests_fuzz_config_SOURCES = tests/fuzz/config.c tests/fuzz/fuzz.h
tests_fuzz_config_CFLAGS = $(TEST_CFLAGS) -fsanitize=fuzzer
tests_fuzz_config_LDADD = $(DAEMON_LIBS)

tests_fuzz_state_SOURCES = tests/fuzz/state.c tests/fuzz/fuzz.h
tests_fuzz_state_CFLAGS = $(TEST_CFLAGS) -fsanitize=fuzzer
tests_fuzz_state_LDADD = $(DAEMON_LIBS)

tests_fuzz_images_SOURCES = tests/fuzz/images.c tests/fuzz/fuzz.h
tests_fuzz_images_CFLAGS = $(TEST_CFLAGS) -fsanitize=fuzzer
tests_fuzz_images_LDADD = $(IMPORT_LIBS)

tests_fuzz_fonts_SOURCES = tests/fuzz/fonts.c tests/fuzz/fuzz.h
tests_fuzz_fonts_CFLAGS = $(TEST_CFLAGS) -fsanitize=fuzzer
tests_fuzz_fonts_LDADD = $(DAEMON_LIBS)

tests_fuzz_text_SOURCES = tests/fuzz/text.c tests/fuzz/fuzz.h
tests_fuzz_text_CFLAGS = $(TEST_CFLAGS) -fsanitize=fuzzer
tests_fuzz_text_LDADD = $(DAEMON_LIBS)

tests_fuzz_values_SOURCES = tests/fuzz/values.c tests/fuzz/fuzz.h
tests_fuzz_values_CFLAGS = $(TEST_CFLAGS) -fsanitize=fuzzer
tests_fuzz_values_LDADD = $(GATEWAY_LIBS) $(CJSON_LIBS)
