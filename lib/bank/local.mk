smafinclude_HEADERS += lib/include/smaf/bank.h
lib_libcore_la_SOURCES += lib/bank/bank.h
