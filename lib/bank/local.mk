smafinclude_HEADERS += lib/include/smaf/bank.h
lib_libcore_la_SOURCES += lib/bank/bank.c lib/bank/bank.h lib/bank/builtin.c lib/bank/builtin.h \
	lib/bank/drums.def lib/bank/loaded.h lib/bank/programs.def lib/bank/vm3.c

# The drum waves are synthesised here and not at start-up, so they cost a process nothing.
rom_sources = $(srcdir)/lib/bank/rom/generate.c $(srcdir)/lib/bank/rom/recipe.c
rom_inputs = $(rom_sources) $(srcdir)/lib/bank/rom/recipe.h $(srcdir)/lib/bank/rom/waves.def
nodist_lib_libcore_la_SOURCES = lib/bank/builtin-waves.c
EXTRA_DIST += $(rom_inputs)
CLEANFILES += lib/bank/builtin-waves.c lib/bank/generate-waves

lib/bank/builtin-waves.c: $(rom_inputs)
	$(AM_V_at)$(MKDIR_P) lib/bank
	$(AM_V_at)$(CC_FOR_BUILD) -std=gnu11 -ffp-contract=off -I$(srcdir)/lib -I$(srcdir)/lib/include \
		-o lib/bank/generate-waves $(rom_sources) -lm
	$(AM_V_GEN)lib/bank/generate-waves >$@.new && mv $@.new $@

check_PROGRAMS += tests/unit/bank-builtin tests/unit/bank-vm3
TESTS += tests/unit/bank-builtin tests/unit/bank-vm3

dist_doc_DATA += docs/voices.md
