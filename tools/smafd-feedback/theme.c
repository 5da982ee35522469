#include "tools/smafd-feedback/theme.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <canberra.h>
/* Its <sys/param.h> defines these, and so do we. */
#undef MIN
#undef MAX

#include "common/cli.h"

struct theme_player {
    const char *name;
    theme_handler *handler;
    void *context;

    ca_context *canberra; /* NULL until the first sound, and after a failure */
    int ends[2];          /* a pipe, since libcanberra reports from threads of its own */
    sd_event_source *source;
};

struct theme_result {
    uint32_t id;
    int code;
};

static void on_sound_over(ca_context *canberra UNUSED, uint32_t id, int code, void *context)
{
    const struct theme_player *player = context;
    struct theme_result result = {id, code};

    if (write(player->ends[1], &result, sizeof(result)) < 0)
        cli_warning("lost the end of a sound: %s", strerror(errno));
}

static int on_result(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED, void *context)
{
    const struct theme_player *player = context;
    struct theme_result result;

    if (read(fd, &result, sizeof(result)) == sizeof(result))
        player->handler(player->context, result.id, result.code == CA_SUCCESS);
    return 0;
}

int theme_player_new(struct theme_player **player, sd_event *loop, const char *name,
                     theme_handler *handler, void *context)
{
    struct theme_player *made = *player = malloc(sizeof(*made));

    if (!made)
        return -ENOMEM;
    *made = (struct theme_player){name, handler, context, .ends = {-1, -1}};
    if (pipe2(made->ends, O_CLOEXEC | O_NONBLOCK) < 0)
        return -errno;
    return sd_event_add_io(loop, &made->source, made->ends[0], EPOLLIN, on_result, made);
}

static void disconnect(struct theme_player *player)
{
    if (player->canberra)
        ca_context_destroy(player->canberra);
    player->canberra = NULL;
}

void theme_player_free(struct theme_player *player)
{
    if (!player)
        return;
    disconnect(player);
    sd_event_source_disable_unref(player->source);
    for (size_t i = 0; i < ARRAY_SIZE(player->ends); i++)
        if (player->ends[i] >= 0)
            close(player->ends[i]);
    free(player);
}

static int play(struct theme_player *player, uint32_t id, const char *sound)
{
    ca_proplist *properties;
    int code = player->canberra ? CA_SUCCESS : ca_context_create(&player->canberra);

    if (code != CA_SUCCESS || (code = ca_proplist_create(&properties)) != CA_SUCCESS)
        return code;
    ca_context_change_props(player->canberra, CA_PROP_APPLICATION_NAME, "smafd-feedback",
                            CA_PROP_CANBERRA_XDG_THEME_NAME, player->name, NULL);
    ca_proplist_sets(properties, CA_PROP_EVENT_ID, sound);
    ca_proplist_sets(properties, CA_PROP_MEDIA_ROLE, "event");
    code = ca_context_play_full(player->canberra, id, properties, on_sound_over, player);
    ca_proplist_destroy(properties);
    return code;
}

bool theme_player_start(struct theme_player *player, uint32_t id, const char *sound)
{
    /* libcanberra would take a name with a slash for a path. */
    int code = strchr(sound, '/') ? CA_ERROR_NOTFOUND : play(player, id, sound);

    if (code != CA_SUCCESS && code != CA_ERROR_NOTFOUND && code != CA_ERROR_DISABLED) {
        cli_warning("cannot play the sound %s: %s", sound, ca_strerror(code));
        disconnect(player);
    }
    return code == CA_SUCCESS;
}

void theme_player_stop(struct theme_player *player, uint32_t id)
{
    if (player->canberra)
        ca_context_cancel(player->canberra, id);
}
