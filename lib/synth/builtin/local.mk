lib_libcore_la_SOURCES += \
	lib/synth/builtin/builtin.c lib/synth/builtin/builtin.h \
	lib/synth/builtin/drums.def \
	lib/synth/builtin/list.c lib/synth/builtin/list.h \
	lib/synth/builtin/names.c \
	lib/synth/builtin/programs.def

# The drum waves are synthesised here and not at start-up, so they cost a process nothing.
rom_sources = $(srcdir)/lib/synth/builtin/rom/generate.c $(srcdir)/lib/synth/builtin/rom/recipe.c
rom_inputs = $(rom_sources) $(srcdir)/lib/synth/builtin/rom/recipe.h \
	$(srcdir)/lib/synth/builtin/rom/waves.def
nodist_lib_libcore_la_SOURCES = lib/synth/builtin/builtin-waves.c
EXTRA_DIST += $(rom_inputs)
CLEANFILES += lib/synth/builtin/builtin-waves.c lib/synth/builtin/generate-waves

lib/synth/builtin/builtin-waves.c: $(rom_inputs)
	$(AM_V_at)$(MKDIR_P) lib/synth/builtin
	$(AM_V_at)$(CC_FOR_BUILD) -std=gnu11 -ffp-contract=off -I$(srcdir)/lib -I$(srcdir)/lib/include \
		-o lib/synth/builtin/generate-waves $(rom_sources) -lm
	$(AM_V_GEN)lib/synth/builtin/generate-waves >$@.new && mv $@.new $@

check_PROGRAMS += tests/unit/bank-builtin
TESTS += tests/unit/bank-builtin

dist_doc_DATA += docs/voices.md
