#include "daemon/core/output-control.h"

#include "base/error.h"
#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/policy.h"
#include "daemon/socket/events.h"

#define RETRY_MS 100
#define WORKER_PATIENCE_MS 10000

/* A device that fails sooner than this after opening has not really come back. */
#define PROVEN_NS NS_PER_SECOND

/* Five, so that at the default latency two periods also fit in the live input's queue. */
#define PERIODS_IN_QUEUE 5
#define PERIODS_IN_LIVE_QUEUE 4

static const char *device_name(const struct daemon *daemon, const struct config *config)
{
    if (daemon->arguments.device)
        return daemon->arguments.device;
    return config->device ? config->device : "default";
}

static bool is_needed(const struct output_control *output)
{
    return output->wanted || output->live;
}

static unsigned wanted_queue_us(const struct output_control *output)
{
    unsigned queue_us = (unsigned)output->daemon->config->latency_ms * 1000;
    return output->live ? MIN(queue_us, output->live_queue_us) : queue_us;
}

static void give_up(struct output_control *output)
{
    struct daemon *daemon = output->daemon;
    const struct log_field fields[] = {{"SMAFD_EVENT", "no-device"}, {0}};

    log_write(LOG_ERR, fields, "%s", output->error.message);
    output->failing_since_ns = 0;
    output->lost = false;
    if (output->live)
        audio_skip_source(daemon->audio);
    output->live = false;

    /* One that is paused loses nothing by it, and may find the device there when it resumes. */
    for (struct playback *playback = daemon->playbacks, *next; playback; playback = next) {
        next = playback->next;
        if (playback->waiting || !playback->paused)
            playback_end(playback, END_NO_DEVICE);
    }
    policy_apply(daemon);
}

/* Call it in a state in which no attempt can start. */
static void note_failure(struct output_control *output)
{
    uint64_t now_ns = clock_now_ns();
    uint64_t wait_ns = (uint64_t)output->daemon->config->device_wait_ms * NS_PER_MS;

    log_debug("%s", output->error.message);
    if (!is_needed(output))
        return;
    if (!output->failing_since_ns)
        output->failing_since_ns = now_ns;
    if (now_ns - output->failing_since_ns >= wait_ns) {
        give_up(output);
    } else if (!output->lost) {
        output->lost = true;
        events_device_changed(output->daemon, output->error.message);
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

    device_open(&output->device, device_name(output->daemon, output->settings->config),
                output->period_us, output->queue_us, &output->open_error);
}

static void open_done(struct job *job)
{
    struct output_control *output = (struct output_control *)job;
    struct daemon *daemon = output->daemon;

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
    audio_lend_device(daemon->audio, output->device);
    output->device = NULL;
    output->state = OUTPUT_OPEN;
    output->opened_ns = clock_now_ns();
    output->error.message[0] = '\0';
    output->idle = false;
    timer_cancel(&output->timer);

    if (output->lost)
        events_device_changed(daemon, NULL);
    output->lost = false;
    playbacks_start_waiting(daemon);
    output_control_configure(output);
}

static void start_opening(struct output_control *output)
{
    const struct daemon *daemon = output->daemon;

    settings_unref(output->settings);
    output->settings = settings_ref(daemon->settings);
    output->queue_us = (unsigned)daemon->config->latency_ms * 1000;
    output->period_us =
        wanted_queue_us(output) / (output->live ? PERIODS_IN_LIVE_QUEUE : PERIODS_IN_QUEUE);
    output->job = (struct job){.run = open_run, .done = open_done};
    output->state = OUTPUT_OPENING;
    output->idle = false;

    /* With no worker the timer reports the failure, as nothing may end from within the policy. */
    output->has_worker = job_start(&output->daemon->workers, &output->job) == 0;
    timer_set_after(&output->timer, output->has_worker ? WORKER_PATIENCE_MS : 0);
}

static void recall(struct output_control *output)
{
    output->state = OUTPUT_RECALLED;
    output->idle = true;
    timer_cancel(&output->timer);
    audio_recall_device(output->daemon->audio);
}

static void update(struct output_control *output)
{
    struct daemon *daemon = output->daemon;
    bool needed = is_needed(output);

    audio_set_queue(daemon->audio, wanted_queue_us(output), output->live);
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
            timer_set_after(&output->timer, needed ? WORKER_PATIENCE_MS : daemon->config->idle_ms);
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
    daemon_note_activity(output->daemon);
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
    struct daemon *daemon = output->daemon;

    output->state = OUTPUT_CLOSING;
    output->device = report->device;
    output->idle = true;
    timer_cancel(&output->timer);
    if (report->error) {
        error_set(&output->error, report->error, "lost the sound device \"%s\": %s",
                  device_name(daemon, output->settings->config), snd_strerror(report->error));
        if (clock_now_ns() - output->opened_ns >= PROVEN_NS)
            output->failing_since_ns = 0;
        if (!output->failing_since_ns)
            log_warning("%s", output->error.message);
        note_failure(output);
    }
    update(output);

    output->job = (struct job){.run = close_run, .done = close_done};
    if (job_start(&daemon->workers, &output->job) < 0) {
        close_run(&output->job);
        close_done(&output->job);
    }
}

static void on_timer(void *context)
{
    struct output_control *output = context;
    const char *name = device_name(output->daemon, output->settings->config);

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

int output_control_init(struct output_control *output, struct daemon *daemon)
{
    output->daemon = daemon;
    return timer_init(&output->timer, daemon->loop, on_timer, output);
}

void output_control_close(struct output_control *output)
{
    timer_close(&output->timer);
    settings_unref(output->settings);
}

void output_control_set_demand(struct output_control *output, bool wanted)
{
    output->wanted = wanted;
    update(output);
}

void output_control_start_live(struct output_control *output, const struct audio_source *source,
                               unsigned queue_us)
{
    if (output->daemon->stopping)
        return;
    output->live = true;
    output->live_queue_us = queue_us;
    policy_apply(output->daemon);
    output->live_serial = audio_set_source(output->daemon->audio, source);
}

void output_control_take_report(struct output_control *output, const struct audio_report *report)
{
    if (report->type == AUDIO_DEVICE_RETURNED) {
        on_device_returned(output, report);
    } else if (report->serial == output->live_serial) {
        output->live = false;
        policy_apply(output->daemon);
    }
}

void output_control_configure(struct output_control *output)
{
    const struct daemon *daemon = output->daemon;

    if (!output_control_is_open(output))
        return;
    const struct config *old = output->settings->config;
    if (strcmp(device_name(daemon, old), device_name(daemon, daemon->config)) != 0 ||
        old->latency_ms != daemon->config->latency_ms)
        recall(output);
}

void output_control_describe(const struct output_control *output, struct line *line)
{
    const struct daemon *daemon = output->daemon;
    struct audio_meters meters = audio_read_meters(daemon->audio);
    bool failed = output->error.message[0] != '\0';

    line_text(line, "device", device_name(daemon, daemon->config));
    line_word(line, "device_state",
              output_control_is_open(output) ? "open"
              : failed                       ? "failed"
                                             : "closed");
    if (failed)
        line_text(line, "device_error", output->error.message);
    if (output_control_is_open(output)) {
        line_number(line, "rate", output->layout.rate);
        line_number(line, "channels", output->layout.channels);
        line_word(line, "format", snd_pcm_format_name(output->layout.format));
    }
    line_number(line, "latency_us", meters.latency_us);
    line_number(line, "dsp_load_percent", meters.load_percent);
    line_number(line, "voices", meters.voices);
    line_number(line, "xruns", meters.xruns);
    line_number(line, "frames", (int64_t)meters.frames);
}
