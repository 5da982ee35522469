# `make fuzz` runs each of FUZZ_TARGETS for FUZZ_SECONDS, in a build configured with CC=clang and
# --with-sanitizer=address,undefined,fuzzer-no-link. Real files in the folders FUZZ_FILES join the
# seeds. Inputs build up in tests/fuzz/TARGET.inputs, and one that fails is saved as
# tests/fuzz/TARGET-*.
FUZZ_TARGETS = song bank recording sysex text
FUZZ_SECONDS = 600
FUZZ_OPTIONS = -max_len=262144 -timeout=60 -rss_limit_mb=2048 -print_final_stats=1

# A program with the library linked into it finds the graphics module by this path.
fuzz_link = -fsanitize=fuzzer $(AM_LDFLAGS) -Wl,-rpath,$(abs_top_builddir)/lib/.libs

EXTRA_DIST += tests/fuzz/fuzz.h tests/fuzz/seeds.py

fuzzers = tests/fuzz/song
tests_fuzz_song_LDADD = lib/libcore.la
tests_fuzz_song_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/bank
tests_fuzz_bank_LDADD = lib/libcore.la
tests_fuzz_bank_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/recording
tests_fuzz_recording_SOURCES = tests/fuzz/recording.c $(sound_input_sources)
tests_fuzz_recording_LDADD = lib/libcore.la $(SNDFILE_LIBS) $(MP3_LIBS)
tests_fuzz_recording_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/sysex
tests_fuzz_sysex_LDADD = daemon/libdaemon.la lib/libcore.la
tests_fuzz_sysex_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/text
tests_fuzz_text_LDADD = daemon/libdaemon.la common/libcommon.la lib/libcore.la
tests_fuzz_text_LDFLAGS = $(fuzz_link)

EXTRA_PROGRAMS += $(fuzzers)
CLEANFILES += $(fuzzers)

.PHONY: fuzz
fuzz: $(fuzzers) $(lib_LTLIBRARIES)
	@for name in $(FUZZ_TARGETS); do \
	    fuzzer=tests/fuzz/$$name; \
	    $(PYTHON) -B $(srcdir)/tests/fuzz/seeds.py $$name $$fuzzer.inputs $(FUZZ_FILES) || exit; \
	    $$fuzzer $(FUZZ_OPTIONS) -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=$$fuzzer- \
	        $$fuzzer.inputs >$$fuzzer.out 2>&1 || { tail -n 60 $$fuzzer.out; exit 1; }; \
	    echo "$$name: $$(grep '^Done' $$fuzzer.out)"; \
	done
