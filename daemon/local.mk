include daemon/midi/local.mk
include daemon/display/local.mk
