#include "daemon/core/output-control.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/policy.h"
#include "daemon/core/unheard.h"

#define RETRY_MS 100

/* However short `device-wait` is, a device gets this long to open or close. */
#define WORKER_PATIENCE_MS 2000

/* Five, so that at the default latency two periods also fit in the live input's queue. */
#define PERIODS_IN_QUEUE 5
#define PERIODS_IN_LIVE_QUEUE 4

/* NULL if none is set. */
static const char *configured_name(const struct core *core, const struct config *config)
{
    return core->overrides.device ? core->overrides.device : config->device;
}

static const char *device_name(const struct core *core, const struct config *config)
{
    const char *name = configured_name(core, config);
    return name ? name : "default";
}

static bool is_needed(const struct output_control *output)
{
    return output->demand.roles != 0;
}

static unsigned wanted_queue_us(const struct output_control *output)
{
    unsigned queue_us = (unsigned)output->core->config->latency_ms * 1000;
    return output->live ? MIN(queue_us, output->live_queue_us) : queue_us;
}

static void rest(struct output_control *output)
{
    output->state = OUTPUT_RESTING;
    timer_set_after(&output->timer, RETRY_MS);
}

static void open_run(struct job *job)
{
    struct output_control *output = (struct output_control *)job;

    device_open(&output->device, &output->request, &output->open_error);
}

static void open_done(struct job *job)
{
    struct output_control *output = (struct output_control *)job;
    struct core *core = output->core;
    const struct device *device = output->device;

    if (!device) {
        output->error = output->open_error;
        log_debug("%s", output->error.message);
        rest(output);
        unheard_note_failure(core, ALL_ROLES);
        return;
    }
    log_debug("opened the sound device: %s, %u Hz, %u channels, %s", device->type->name,
              device->rate, device->channels, device->format);
    output->state = OUTPUT_OPEN;
    output->idle = false;
    timer_cancel(&output->timer);

    /* The sounds go first, so that the device's first fill is not silence. */
    playbacks_start_waiting(core);
    audio_lend_device(core->audio, output->device);
    output_control_configure(output);
}

static void start_opening(struct output_control *output)
{
    const struct core *core = output->core;
    uint64_t restart_ns = (uint64_t)core->config->device_wait_ms * NS_PER_MS / 2;

    config_unref(output->config);
    output->config = config_ref(core->config);
    output->request = (struct device_request){
        .name = configured_name(core, output->config),
        /* A server that is starting again must find its sound card free. */
        .only_pipewire =
            output->pipewire_lost_ns && clock_now_ns() < output->pipewire_lost_ns + restart_ns,
        .queue_us = (unsigned)core->config->latency_ms * 1000,
        .period_us =
            wanted_queue_us(output) / (output->live ? PERIODS_IN_LIVE_QUEUE : PERIODS_IN_QUEUE),
        .role = output->top_role,
    };
    output->job = (struct job){.run = open_run, .done = open_done};
    output->state = OUTPUT_OPENING;
    output->idle = false;

    /* With no worker the timer reports the failure, as nothing may end from within the policy. */
    output->has_worker = job_start(&output->core->workers, &output->job) == 0;
    timer_set_after(&output->timer, output->has_worker ? WORKER_PATIENCE_MS : 0);
}

static void recall(struct output_control *output)
{
    output->state = OUTPUT_RECALLED;
    output->idle = true;
    timer_cancel(&output->timer);
    audio_recall_device(output->core->audio);
}

static void update(struct output_control *output)
{
    struct core *core = output->core;
    bool needed = is_needed(output);

    audio_set_queue(core->audio, wanted_queue_us(output), output->live);
    if (output_control_is_open(output) && output->device->type->set_demand)
        output->device->type->set_demand(output->device, &output->demand);
    if (output->state == OUTPUT_CLOSED) {
        if (needed)
            start_opening(output);
    } else if (output->state != OUTPUT_RESTING && output->idle == needed) {
        /* The timer runs while an open device is not needed, or one that is needed is not open. */
        output->idle = !needed;
        if (output_control_is_open(output) == needed)
            timer_cancel(&output->timer);
        else
            timer_set_after(&output->timer, needed ? WORKER_PATIENCE_MS : core->config->idle_ms);
    }
}

static void close_run(struct job *job)
{
    struct output_control *output = (struct output_control *)job;

    device_close(output->device);
    output->device = NULL;
}

static void close_done(struct job *job)
{
    struct output_control *output = (struct output_control *)job;

    log_debug("closed the sound device");
    core_note_freed(output->core);
    if (output->error.message[0]) {
        rest(output);
        return;
    }
    output->state = OUTPUT_CLOSED;
    timer_cancel(&output->timer);
    update(output);
}

/* Says what is wrong with the open device. Only the first of a run of failures is a warning. */
static void blame_device(struct output_control *output, const char *fault, const char *cause)
{
    const char *remark = output->device->remark;
    int priority = output->error.message[0] ? LOG_DEBUG : LOG_WARNING;

    error_set(&output->error, 0, "%s%sthe sound device \"%s\" %s: %s", remark ? remark : "",
              remark ? "; " : "", device_name(output->core, output->config), fault, cause);
    log_write(priority, NULL, "%s", output->error.message);
}

static void on_stall(struct output_control *output, unsigned roles)
{
    struct device *device = output->device;
    enum role role = (enum role)__builtin_ctz(roles);
    char cause[DEVICE_TEXT_BYTES];

    if (!device->type->explain_stall || !device->type->explain_stall(device, role, cause))
        strcpy(cause, "timed out");
    blame_device(output, "takes no sound", cause);
    output->stalled_roles = roles & output->demand.roles;

    /* What it still holds would be heard whenever it wakes. */
    if (unheard_note_failure(output->core, roles) && !is_needed(output) &&
        output_control_is_open(output))
        recall(output);
}

static void on_flow(struct output_control *output, unsigned roles)
{
    output->stalled_roles &= ~roles;
    if (!output->stalled_roles)
        output->error.message[0] = '\0';
    unheard_note_flow(output->core, roles);
    OBSERVERS_CALL(output->core->observers, changed);
}

static void on_device_returned(struct output_control *output, int error)
{
    struct core *core = output->core;

    output->state = OUTPUT_CLOSING;
    output->stalled_roles = 0;
    output->idle = true;
    timer_cancel(&output->timer);
    if (error) {
        if (strcmp(output->device->type->name, "pipewire") == 0)
            output->pipewire_lost_ns = clock_now_ns();
        blame_device(output, "was lost", strerror(-error));
        unheard_note_failure(core, ALL_ROLES);
    }
    update(output);

    output->job = (struct job){.run = close_run, .done = close_done};
    if (job_start(&core->workers, &output->job) < 0) {
        close_run(&output->job);
        close_done(&output->job);
    }
}

static void on_timer(void *context)
{
    struct output_control *output = context;
    const char *name = device_name(output->core, output->config);

    if (output->state == OUTPUT_OPEN) {
        recall(output);
    } else if (output->state == OUTPUT_RESTING) {
        output->state = OUTPUT_CLOSED;
        update(output);
    } else if (output->state == OUTPUT_OPENING && !output->has_worker) {
        error_set(&output->open_error, -EAGAIN, "cannot start a thread to open \"%s\"", name);
        open_done(&output->job);
    } else {
        error_set(&output->error, -ETIMEDOUT, "the sound device \"%s\" does not answer", name);
        timer_set_after(&output->timer, RETRY_MS);
        unheard_note_failure(output->core, ALL_ROLES);
    }
}

int output_control_init(struct output_control *output, struct core *core)
{
    output->core = core;
    return timer_init(&output->timer, core->loop, on_timer, output);
}

void output_control_close(struct output_control *output)
{
    timer_close(&output->timer);
    config_unref(output->config);
}

/* A role's stream is named for its newest sound. */
static void add_demand(struct output_control *output, enum role role, const char *title)
{
    const struct config *config = output->core->config;
    struct device_demand *demand = &output->demand;

    if (!demand->roles || config->roles[role].priority > config->roles[output->top_role].priority)
        output->top_role = role;
    demand->roles |= ROLE_BIT(role);
    demand->queue_us[role] =
        role == ROLE_MIDI ? wanted_queue_us(output) : (unsigned)config->latency_ms * 1000;
    text_copy_safe(demand->titles[role], DEVICE_TEXT_BYTES, title);
}

static const char *title_of(const struct playback *playback)
{
    const char *title = smaf_document_tag(playback->document, "ST");

    if (title && *title)
        return title;
    return playback->tone ? playback->tone->name : role_names[playback->input.role];
}

void output_control_follow_playbacks(struct output_control *output)
{
    output->demand = (struct device_demand){0};
    for (struct playback *playback = output->core->playbacks; playback; playback = playback->next) {
        if (!playback->waiting &&
            (playback->paused || playback->held || playback_is_ending(playback))) {
            playback->needs_device_ns = 0;
            continue;
        }
        if (!playback->needs_device_ns)
            playback->needs_device_ns = clock_now_ns();
        add_demand(output, playback->input.role, title_of(playback));
    }
    if (output->live)
        add_demand(output, ROLE_MIDI, "Live MIDI");
    output->stalled_roles &= output->demand.roles;
    update(output);
}

void output_control_start_live(struct output_control *output, const struct audio_source *source,
                               unsigned queue_us)
{
    if (output->core->stopping)
        return;
    if (!output->live)
        output->live_since_ns = clock_now_ns();
    output->live = true;
    output->live_queue_us = queue_us;
    policy_apply(output->core);
    output->live_serial = audio_set_source(output->core->audio, source);
}

void output_control_take_report(struct output_control *output, const struct audio_report *report)
{
    if (report->type == AUDIO_DEVICE_RETURNED) {
        on_device_returned(output, report->error);
    } else if (report->type == AUDIO_STALLED) {
        on_stall(output, report->roles);
    } else if (report->type == AUDIO_FLOWING) {
        on_flow(output, report->roles);
    } else if (report->serial == output->live_serial) {
        output->live = false;
        policy_apply(output->core);
    }
}

void output_control_configure(struct output_control *output)
{
    const struct core *core = output->core;

    if (!output_control_is_open(output))
        return;
    const struct config *old = output->config;
    if (strcmp(device_name(core, old), device_name(core, core->config)) != 0 ||
        !configured_name(core, old) != !configured_name(core, core->config) ||
        old->latency_ms != core->config->latency_ms)
        recall(output);
}

const char *output_control_failure(const struct output_control *output)
{
    if (output_control_is_open(output) && !output->stalled_roles)
        return NULL;
    return output->error.message[0] ? output->error.message : NULL;
}

void output_control_describe(const struct output_control *output, struct status *status)
{
    const struct core *core = output->core;
    struct audio_meters meters = audio_read_meters(core->audio);
    bool is_open = output_control_is_open(output);
    const char *failure = output_control_failure(output);

    status_text(status, "device", device_name(core, core->config));
    status_word(status, "device_state", failure ? "failed" : is_open ? "open" : "closed");
    if (failure)
        status_text(status, "device_error", failure);
    if (is_open) {
        status_word(status, "output", output->device->type->name);
        status_number(status, "rate", output->device->rate);
        status_number(status, "channels", output->device->channels);
        status_word(status, "format", output->device->format);
    }
    status_number(status, "latency_us", meters.latency_us);
    status_number(status, "dsp_load_percent", meters.load_percent);
    status_number(status, "voices", meters.voices);
    status_number(status, "xruns", meters.xruns);
    status_number(status, "frames", (int64_t)meters.frames);
}
