lib_libcore_la_SOURCES += lib/synth/event.h lib/synth/patch.h lib/synth/synth.h
