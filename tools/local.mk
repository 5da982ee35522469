include tools/add-scene/local.mk
include tools/smaf/local.mk
include tools/smafctl/local.mk
include tools/smafd-feedback/local.mk
include tools/smafview/local.mk
include tools/voicefit/local.mk
