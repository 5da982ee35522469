daemon_libdaemon_la_SOURCES += \
	daemon/feedback/feedback.c daemon/feedback/feedback.h
