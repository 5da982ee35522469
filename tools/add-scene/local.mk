# It runs during the build, so it is compiled for the build machine, with the writer's own sources.
add_scene = tools/add-scene/add-scene
add_scene_sources = $(srcdir)/tools/add-scene/main.c $(srcdir)/tools/add-scene/scene.c \
	$(srcdir)/lib/base/buffer.c $(srcdir)/lib/read/smaf/crc.c $(srcdir)/lib/write/bytes.c \
	$(srcdir)/lib/write/smaf/graphics.c
EXTRA_DIST += tools/add-scene/main.c tools/add-scene/scene.c tools/add-scene/scene.h
CLEANFILES += $(add_scene)

$(add_scene): $(add_scene_sources) tools/add-scene/scene.h lib/write/smaf/graphics.h
	$(AM_V_at)$(MKDIR_P) $(@D)
	$(AM_V_GEN)$(CC_FOR_BUILD) -std=gnu11 -D_GNU_SOURCE $(WARNING_CFLAGS) -I$(srcdir) \
		-I$(srcdir)/lib -I$(srcdir)/lib/include -o $@ $(add_scene_sources)
