lib_libcore_la_SOURCES += lib/format/graphics.h
