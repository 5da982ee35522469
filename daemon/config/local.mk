daemon_libdaemon_la_SOURCES += \
	daemon/config/config.c daemon/config/config.h \
	daemon/config/keys.c daemon/config/keys.h \
	daemon/config/lines.c daemon/config/lines.h \
	daemon/config/parse.c \
	daemon/config/resolve.c daemon/config/resolve.h \
	daemon/config/tones.c daemon/config/tones.h
