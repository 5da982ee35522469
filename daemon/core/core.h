/*
 * The core: what is playing, under which configuration, on which device. It knows no front end.
 * Adapters read it, call it, and hear from it as observers. It belongs to the control thread.
 */
#pragma once

#include "daemon/config/config.h"
#include "daemon/core/budget.h"
#include "daemon/core/observer.h"
#include "daemon/core/output-control.h"
#include "daemon/core/reload.h"

/* What the command line sets; NULL where it says nothing. */
struct overrides {
    const char *config_path, *device;
    bool verbose;
    bool is_private; /* it serves one program, and leaves alone what another daemon may use */
};

struct core {
    struct overrides overrides;
    sd_event *loop;
    struct workers workers;
    struct observer *observers;
    bool stopping;

    struct config *config;
    enum profile profile;
    struct reload reload;

    struct playback *playbacks; /* the oldest first */
    int32_t last_id;
    struct budget budget;

    struct audio *audio;
    sd_event_source *audio_source;
    struct timer next_notice;
    struct output_control output;
};

/* Starts the audio thread. Whatever the result, end with core_join and core_close. */
int core_init(struct core *core, sd_event *loop, struct config *config,
              const struct overrides *overrides);

/* Ends every sound, and runs the loop until they have faded and the workers have returned. */
void core_stop(struct core *core);

/* Ends the threads and frees the playbacks. False if a thread is stuck: free nothing then. */
bool core_join(struct core *core);

/* A zeroed core is allowed. */
void core_close(struct core *core);

/* Takes a reference of its own. */
void core_use_config(struct core *core, struct config *config);

void core_set_profile(struct core *core, enum profile profile);

/* Tells the observers of as much of it as the profile allows, and leaves that in `pulse`. */
void core_pulse(const struct core *core, struct pulse *pulse);

/* Silences the live input, and ends all that `user` may control. Returns how many that is. */
unsigned core_panic(struct core *core, uid_t user);

/* Adds the facts of the output and of every observer. */
void core_describe(struct core *core, struct status *status);

/* Says that much memory may have been freed, which can then go back to the system. */
void core_note_freed(const struct core *core);
