smafinclude_HEADERS += lib/include/smaf/document.h
lib_libcore_la_SOURCES += lib/format/document.h lib/format/exclusive.h
