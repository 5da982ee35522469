#include "daemon/core/load.h"

#include <stdlib.h>

#include "daemon/base/clock.h"
#include "daemon/config/tones.h"
#include "daemon/core/core.h"
#include "daemon/core/load-worker.h"
#include "daemon/core/playback.h"

static void load_free(struct load *load)
{
    if (load->fd >= 0)
        workers_discard_fd(&load->core->workers, load->fd);
    timer_close(&load->timeout);
    load->owner->load = NULL;
    load_clear(load);
    config_unref(load->config);
    free(load);
}

void load_refuse(struct load *load)
{
    load->owner->refused(load->owner->context, &load->refusal);
    load_free(load);
}

static void on_loaded(struct job *job)
{
    struct load *load = (struct load *)job;

    if (load->refusal.code == REFUSAL_NONE && playback_admit(load) == 0)
        load_free(load);
    else
        load_refuse(load);
}

void load_start(struct load *load)
{
    play_options_fill(&load->options, &play_options_default);
    load->started = true;
    load->job = (struct job){.run = load_run, .done = on_loaded};
    if (job_start(&load->core->workers, &load->job) == 0)
        return;
    refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "cannot start a thread");
    load_refuse(load);
}

void load_interrupt(struct load *load)
{
    if (load->started) {
        load->interrupted = true;
        return;
    }
    refusal_set(&load->refusal, REFUSAL_TIMEOUT, "the file did not all arrive in time");
    load_refuse(load);
}

static void on_timeout(void *context)
{
    load_interrupt(context);
}

void load_abandon(struct load *load)
{
    if (!load->detach)
        load->interrupted = load->abandoned = true;
}

struct load *load_new(struct core *core, struct owner *owner, const struct play_options *options,
                      bool detach)
{
    struct load *load = calloc(1, sizeof(*load));

    if (!load || timer_init(&load->timeout, core->loop, on_timeout, load) < 0) {
        free(load);
        return NULL;
    }
    load->core = core;
    load->owner = owner;
    load->user = owner->user;
    load->budget = &core->budget;
    load->config = config_ref(core->config);
    load->options = *options;
    load->detach = detach;
    load->asked_ns = clock_now_ns();
    load->fd = -1;
    owner->load = load;
    timer_set_after(&load->timeout, core->config->load_timeout_ms);
    return load;
}

int load_use_tone(struct load *load, const char *name)
{
    const struct bundled_tone *usual = bundled_tone_of_event(name);

    load->tone = config_find_tone(load->config, name);
    if (!load->tone && usual)
        load->tone = config_find_tone(load->config, usual->name);
    if (!load->tone)
        return refusal_set(&load->refusal, REFUSAL_NO_SUCH_TONE, "there is no tone \"%.60s\"",
                           name);
    load->start_is_clients = load->options.start_ms != OPTION_UNSET || load->options.phrase[0];
    play_options_fill(&load->options, &load->tone->options);
    return 0;
}
