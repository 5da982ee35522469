# `make fuzz` runs each target for FUZZ_SECONDS, in a build configured with CC=clang and
# --with-sanitizer=address,undefined,fuzzer-no-link. Inputs build up in tests/fuzz/TARGET.inputs,
# and one that fails is saved as tests/fuzz/TARGET-*.
FUZZ_SECONDS = 600
FUZZ_OPTIONS = -max_len=8192 -timeout=25 -rss_limit_mb=2048 -print_final_stats=1
fuzz_link = -fsanitize=fuzzer $(AM_LDFLAGS)
fuzz_libraries = tests/fuzz/libfuzz.la lib/libcore.la

EXTRA_LTLIBRARIES = tests/fuzz/libfuzz.la
tests_fuzz_libfuzz_la_SOURCES = tests/fuzz/bank.c tests/fuzz/fuzz.c tests/fuzz/fuzz.h
EXTRA_DIST += tests/fuzz/seeds.py

fuzzers = tests/fuzz/smaf
tests_fuzz_smaf_LDADD = $(fuzz_libraries)
tests_fuzz_smaf_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/smf
tests_fuzz_smf_LDADD = $(fuzz_libraries)
tests_fuzz_smf_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/convert
tests_fuzz_convert_LDADD = $(fuzz_libraries)
tests_fuzz_convert_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/vm3
tests_fuzz_vm3_LDADD = $(fuzz_libraries)
tests_fuzz_vm3_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/vm5
tests_fuzz_vm5_LDADD = $(fuzz_libraries)
tests_fuzz_vm5_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/vma
tests_fuzz_vma_LDADD = $(fuzz_libraries)
tests_fuzz_vma_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/ini
tests_fuzz_ini_LDADD = $(fuzz_libraries)
tests_fuzz_ini_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/syx
tests_fuzz_syx_LDADD = $(fuzz_libraries)
tests_fuzz_syx_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/text
tests_fuzz_text_LDADD = $(fuzz_libraries)
tests_fuzz_text_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/sysex
tests_fuzz_sysex_LDADD = daemon/libdaemon.la $(fuzz_libraries)
tests_fuzz_sysex_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/protocol
tests_fuzz_protocol_LDADD = common/libcommon.la $(fuzz_libraries)
tests_fuzz_protocol_LDFLAGS = $(fuzz_link)

fuzzers += tests/fuzz/config
tests_fuzz_config_LDADD = daemon/libdaemon.la common/libcommon.la $(fuzz_libraries)
tests_fuzz_config_LDFLAGS = $(fuzz_link)

EXTRA_PROGRAMS += $(fuzzers)
CLEANFILES += $(fuzzers) $(EXTRA_LTLIBRARIES)

.PHONY: fuzz
fuzz: $(fuzzers)
	@for fuzzer in $(fuzzers); do \
	    name=$${fuzzer##*/}; \
	    case " $(FUZZ_TARGETS) " in "  " | *" $$name "*) ;; *) continue ;; esac; \
	    $(PYTHON) -B $(srcdir)/tests/fuzz/seeds.py $$name $$fuzzer.inputs || exit; \
	    $$fuzzer $(FUZZ_OPTIONS) -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=$$fuzzer- \
	        $$fuzzer.inputs >$$fuzzer.out 2>&1 || { tail -n 60 $$fuzzer.out; exit 1; }; \
	    echo "$$name: $$(grep '^Done' $$fuzzer.out)"; \
	done
