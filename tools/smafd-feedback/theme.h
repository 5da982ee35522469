/* Plays sounds of the XDG sound theme through libcanberra. A build without it finds none. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <systemd/sd-event.h>

struct theme_player;

/* Called in the event loop when a sound is over, and told whether it played to its end. */
typedef void theme_handler(void *context, uint32_t id, bool is_finished);

/* The name must outlive the player. Returns 0 or a negative errno. */
int theme_player_new(struct theme_player **player, sd_event *loop, const char *name,
                     theme_handler *handler, void *context);

/* NULL is allowed. */
void theme_player_free(struct theme_player *player);

/* False if the theme has no such sound, or it cannot be played. */
bool theme_player_start(struct theme_player *player, uint32_t id, const char *sound);
void theme_player_stop(struct theme_player *player, uint32_t id);
