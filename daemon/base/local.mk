daemon_libdaemon_la_SOURCES += \
	daemon/base/clock.h \
	daemon/base/log.c daemon/base/log.h \
	daemon/base/realtime.c daemon/base/realtime.h \
	daemon/base/ring.c daemon/base/ring.h \
	daemon/base/rtkit.c daemon/base/rtkit.h \
	daemon/base/status.c daemon/base/status.h \
	daemon/base/threads.c daemon/base/threads.h \
	daemon/base/timer.c daemon/base/timer.h \
	daemon/base/worker.c daemon/base/worker.h
