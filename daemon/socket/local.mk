daemon_libdaemon_la_SOURCES += \
	daemon/socket/commands.c daemon/socket/commands.h \
	daemon/socket/connection.c daemon/socket/connection.h \
	daemon/socket/events.c daemon/socket/events.h \
	daemon/socket/intake.c daemon/socket/intake.h \
	daemon/socket/listener.c daemon/socket/listener.h \
	daemon/socket/peer.c daemon/socket/peer.h \
	daemon/socket/play.c daemon/socket/play.h \
	daemon/socket/reserve.c daemon/socket/reserve.h \
	daemon/socket/server.c daemon/socket/server.h \
	daemon/socket/status.c daemon/socket/status.h
