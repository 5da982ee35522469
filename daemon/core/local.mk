daemon_libdaemon_la_SOURCES += \
	daemon/core/access.c daemon/core/access.h \
	daemon/core/budget.c daemon/core/budget.h \
	daemon/core/core.c daemon/core/core.h \
	daemon/core/file-bytes.c daemon/core/file-bytes.h \
	daemon/core/load.c daemon/core/load.h \
	daemon/core/load-content.c daemon/core/load-content.h \
	daemon/core/load-worker.c daemon/core/load-worker.h \
	daemon/core/observer.c daemon/core/observer.h \
	daemon/core/output-control.c daemon/core/output-control.h \
	daemon/core/owner.h \
	daemon/core/playback.c daemon/core/playback.h \
	daemon/core/playhead.h \
	daemon/core/policy.c daemon/core/policy.h \
	daemon/core/progress.c daemon/core/progress.h \
	daemon/core/reload.c daemon/core/reload.h \
	daemon/core/turn.c daemon/core/turn.h \
	daemon/core/unheard.c daemon/core/unheard.h
