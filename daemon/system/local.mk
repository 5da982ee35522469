daemon_libdaemon_la_SOURCES += \
	daemon/system/memory.c daemon/system/memory.h \
	daemon/system/process.c daemon/system/process.h \
	daemon/system/scheduling.c daemon/system/scheduling.h \
	daemon/system/service.c daemon/system/service.h
