#include "daemon/core/output-control.h"

#include "base/error.h"
#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/playback.h"
#include "daemon/core/policy.h"

#define RETRY_MS 100
#define WORKER_PATIENCE_MS 10000

/* A device that fails sooner than this after opening has not really come back. */
#define PROVEN_NS NS_PER_SECOND

/* Five, so that at the default latency two periods also fit in the live input's queue. */
#define PERIODS_IN_QUEUE 5
#define PERIODS_IN_LIVE_QUEUE 4

static const char *device_name(const struct core *core, const struct config *config)
{
    if (core->overrides.device)
        return core->overrides.device;
    return config->device ? config->device : "default";
}

static bool is_needed(const struct output_control *output)
{
    return output->wanted || output->live;
}

static unsigned wanted_queue_us(const struct output_control *output)
{
    unsigned queue_us = (unsigned)output->core->config->latency_ms * 1000;
    return output->live ? MIN(queue_us, output->live_queue_us) : queue_us;
}

static void give_up(struct output_control *output)
{
    struct core *core = output->core;
    const struct log_field fields[] = {{"SMAFD_EVENT", "no-device"}, {0}};

    log_write(LOG_ERR, fields, "%s", output->error.message);
    output->failing_since_ns = 0;
    output->lost = false;
    if (output->live)
        audio_skip_source(core->audio);
    output->live = false;

    /* One that is paused loses nothing by it, and may find the device there when it resumes. */
    for (struct playback *playback = core->playbacks, *next; playback; playback = next) {
        next = playback->next;
        if (playback->waiting || !playback->paused)
            playback_end(playback, END_NO_DEVICE);
    }
    policy_apply(core);
}

/* Call it in a state in which no attempt can start. */
static void note_failure(struct output_control *output)
{
    uint64_t now_ns = clock_now_ns();
    uint64_t wait_ns = (uint64_t)output->core->config->device_wait_ms * NS_PER_MS;

    log_debug("%s", output->error.message);
    if (!is_needed(output))
        return;
    if (!output->failing_since_ns)
        output->failing_since_ns = now_ns;
    if (now_ns - output->failing_since_ns >= wait_ns) {
        give_up(output);
    } else if (!output->lost) {
        output->lost = true;
        playbacks_tell_of_device(output->core, output->error.message);
    }
}

static void rest(struct output_control *output)
{
    output->state = OUTPUT_RESTING;
    timer_set_after(&output->timer, RETRY_MS);
}

static void open_run(struct job *job)
{
    struct output_control *output = (struct output_control *)job;

    device_open(&output->device, device_name(output->core, output->config), output->period_us,
                output->queue_us, &output->open_error);
}

static void open_done(struct job *job)
{
    struct output_control *output = (struct output_control *)job;
    struct core *core = output->core;

    if (!output->device) {
        output->error = output->open_error;
        rest(output);
        note_failure(output);
        return;
    }
    output->layout = output->device->layout;
    log_debug("opened the sound device: %u Hz, %u channels, %s, period %lu, buffer %lu",
              output->layout.rate, output->layout.channels,
              snd_pcm_format_name(output->layout.format), output->device->period_frames,
              output->device->buffer_frames);
    audio_lend_device(core->audio, output->device);
    output->device = NULL;
    output->state = OUTPUT_OPEN;
    output->opened_ns = clock_now_ns();
    output->error.message[0] = '\0';
    output->idle = false;
    timer_cancel(&output->timer);

    if (output->lost)
        playbacks_tell_of_device(core, NULL);
    output->lost = false;
    playbacks_start_waiting(core);
    output_control_configure(output);
}

static void start_opening(struct output_control *output)
{
    const struct core *core = output->core;

    config_unref(output->config);
    output->config = config_ref(core->config);
    output->queue_us = (unsigned)core->config->latency_ms * 1000;
    output->period_us =
        wanted_queue_us(output) / (output->live ? PERIODS_IN_LIVE_QUEUE : PERIODS_IN_QUEUE);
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
    if (!needed) {
        output->failing_since_ns = 0;
        output->lost = false;
    }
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

static void on_device_returned(struct output_control *output, const struct audio_report *report)
{
    struct core *core = output->core;

    output->state = OUTPUT_CLOSING;
    output->device = report->device;
    output->idle = true;
    timer_cancel(&output->timer);
    if (report->error) {
        error_set(&output->error, report->error, "lost the sound device \"%s\": %s",
                  device_name(core, output->config), snd_strerror(report->error));
        if (clock_now_ns() - output->opened_ns >= PROVEN_NS)
            output->failing_since_ns = 0;
        if (!output->failing_since_ns)
            log_warning("%s", output->error.message);
        note_failure(output);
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
        give_up(output);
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

void output_control_set_demand(struct output_control *output, bool wanted)
{
    output->wanted = wanted;
    update(output);
}

void output_control_start_live(struct output_control *output, const struct audio_source *source,
                               unsigned queue_us)
{
    if (output->core->stopping)
        return;
    output->live = true;
    output->live_queue_us = queue_us;
    policy_apply(output->core);
    output->live_serial = audio_set_source(output->core->audio, source);
}

void output_control_take_report(struct output_control *output, const struct audio_report *report)
{
    if (report->type == AUDIO_DEVICE_RETURNED) {
        on_device_returned(output, report);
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
        old->latency_ms != core->config->latency_ms)
        recall(output);
}

void output_control_describe(const struct output_control *output, struct status *status)
{
    const struct core *core = output->core;
    struct audio_meters meters = audio_read_meters(core->audio);
    bool failed = output->error.message[0] != '\0';

    status_text(status, "device", device_name(core, core->config));
    status_word(status, "device_state",
                output_control_is_open(output) ? "open"
                : failed                       ? "failed"
                                               : "closed");
    if (failed)
        status_text(status, "device_error", output->error.message);
    if (output_control_is_open(output)) {
        status_number(status, "rate", output->layout.rate);
        status_number(status, "channels", output->layout.channels);
        status_word(status, "format", snd_pcm_format_name(output->layout.format));
    }
    status_number(status, "latency_us", meters.latency_us);
    status_number(status, "dsp_load_percent", meters.load_percent);
    status_number(status, "voices", meters.voices);
    status_number(status, "xruns", meters.xruns);
    status_number(status, "frames", (int64_t)meters.frames);
}
