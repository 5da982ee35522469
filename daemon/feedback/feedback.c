#include "daemon/feedback/feedback.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/input.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/core/playback.h"

#define LED_CLASS "/sys/class/leds/"

struct feedback_state {
    bool led, vibration;
    bool playing; /* the motor stays open between its pulses */
};

/* A driver can keep its caller waiting, so a worker switches them, to the latest state wanted. */
struct feedback_switch {
    struct job job;
    struct core *core;
    struct observer observer;
    bool working;
    uint64_t led_until_ns, vibration_until_ns; /* the ends of the pulses */
    struct timer pulse_end;

    /* The worker's, while there is one. */
    struct config *config;
    struct feedback_state wanted, actual;
    int motor_fd;
    struct ff_effect effect;
    bool led_failed, motor_failed; /* and the log has said so */
};

static int open_led_file(const char *led, const char *name, int flags)
{
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "%s%s/%s", *led == '/' ? "" : LED_CLASS, led, name);
    return open(path, flags | O_CLOEXEC);
}

static int write_led(const char *led, bool on)
{
    char level[16] = "0\n";
    ssize_t size = 2;

    if (on) {
        int maximum = open_led_file(led, "max_brightness", O_RDONLY);
        if (maximum < 0)
            return -errno;
        size = read(maximum, level, sizeof(level));
        close(maximum);
        if (size <= 0)
            return -EIO;
    }
    int fd = open_led_file(led, "brightness", O_WRONLY | O_TRUNC);
    if (fd < 0)
        return -errno;
    int result = write(fd, level, (size_t)size) < 0 ? -errno : 0;
    close(fd);
    return result;
}

static void set_led(struct feedback_switch *feedback, bool on)
{
    const char *led = feedback->config->led;
    int result = led ? write_led(led, on) : 0;

    if (result < 0 && !feedback->led_failed)
        log_warning("cannot switch the LED %s: %s", led, strerror(-result));
    feedback->led_failed = result < 0;
}

/* The kernel stops and forgets the effect with its descriptor, even if the daemon is killed. */
static void close_motor(struct feedback_switch *feedback)
{
    if (feedback->motor_fd >= 0)
        close(feedback->motor_fd);
    feedback->motor_fd = -1;
}

static int open_motor(struct feedback_switch *feedback)
{
    const struct config *config = feedback->config;
    uint16_t magnitude = (uint16_t)(UINT16_MAX * config->rumble_strength / 100);

    /* With no length it runs until it is stopped. */
    feedback->effect =
        (struct ff_effect){.type = FF_RUMBLE, .id = -1, .u.rumble = {magnitude, magnitude}};
    feedback->motor_fd = open(config->rumble, O_RDWR | O_CLOEXEC | O_NONBLOCK);
    if (feedback->motor_fd < 0 || ioctl(feedback->motor_fd, EVIOCSFF, &feedback->effect) < 0)
        return -errno;
    return 0;
}

static void set_motor(struct feedback_switch *feedback, bool on)
{
    const char *path = feedback->config->rumble;

    if (!path || (!on && feedback->motor_fd < 0))
        return;
    int result = feedback->motor_fd < 0 ? open_motor(feedback) : 0;
    struct input_event event = {.type = EV_FF, .code = (uint16_t)feedback->effect.id, .value = on};
    if (result == 0 && write(feedback->motor_fd, &event, sizeof(event)) < 0)
        result = -errno;
    if (result < 0)
        close_motor(feedback);
    if (result < 0 && !feedback->motor_failed)
        log_warning("cannot drive the rumble device %s: %s", path, strerror(-result));
    feedback->motor_failed = result < 0;
}

static void switch_run(struct job *job)
{
    struct feedback_switch *feedback = (struct feedback_switch *)job;
    struct feedback_state wanted = feedback->wanted;

    if (wanted.led != feedback->actual.led)
        set_led(feedback, wanted.led);
    if (wanted.vibration != feedback->actual.vibration)
        set_motor(feedback, wanted.vibration);
    if (!wanted.playing)
        close_motor(feedback);
    feedback->actual = wanted;
}

static bool same_state(struct feedback_state a, struct feedback_state b)
{
    return a.led == b.led && a.vibration == b.vibration && a.playing == b.playing;
}

static struct feedback_state state_wanted(const struct feedback_switch *feedback, uint64_t now_ns)
{
    const struct core *core = feedback->core;
    const struct config *config = core->config;
    struct feedback_state state = {
        .led = config->led && now_ns < feedback->led_until_ns,
        .vibration = config->rumble && now_ns < feedback->vibration_until_ns,
    };

    state.playing = state.vibration;
    for (const struct playback *playback = core->playbacks; playback; playback = playback->next) {
        state.led |= config->led && playback->led;
        state.vibration |= config->rumble && playback->vibration;
        state.playing |= config->rumble != NULL;
    }
    return state;
}

static void await_pulse_end(struct feedback_switch *feedback, uint64_t now_ns)
{
    uint64_t first_ns = MIN(feedback->led_until_ns, feedback->vibration_until_ns);
    uint64_t last_ns = MAX(feedback->led_until_ns, feedback->vibration_until_ns);

    if (now_ns < last_ns)
        timer_set(&feedback->pulse_end, now_ns < first_ns ? first_ns : last_ns);
}

static void update(void *context)
{
    struct feedback_switch *feedback = context;
    struct core *core = feedback->core;
    const struct feedback_state off = {0};
    uint64_t now_ns = clock_now_ns();

    if (feedback->working)
        return;
    await_pulse_end(feedback, now_ns);
    /* After a reload, the old devices are switched off before the new ones are used. */
    if (feedback->config != core->config && same_state(feedback->actual, off)) {
        config_unref(feedback->config);
        feedback->config = config_ref(core->config);
    }
    feedback->wanted = feedback->config == core->config ? state_wanted(feedback, now_ns) : off;
    if (same_state(feedback->wanted, feedback->actual))
        return;
    feedback->working = job_start(&core->workers, &feedback->job) == 0;
    if (!feedback->working)
        switch_run(&feedback->job);
}

static void switch_done(struct job *job)
{
    struct feedback_switch *feedback = (struct feedback_switch *)job;

    feedback->working = false;
    update(feedback);
}

static void on_heard(void *context, const struct playback *playback UNUSED,
                     const struct notice *notice)
{
    if (notice->type == NOTICE_LED || notice->type == NOTICE_VIBRATION)
        update(context);
}

static void on_pulse(void *context, const struct pulse *pulse)
{
    struct feedback_switch *feedback = context;
    uint64_t now_ns = clock_now_ns();

    feedback->led_until_ns =
        MAX(feedback->led_until_ns, now_ns + (uint64_t)pulse->led_ms * NS_PER_MS);
    feedback->vibration_until_ns =
        MAX(feedback->vibration_until_ns, now_ns + (uint64_t)pulse->vibration_ms * NS_PER_MS);
    update(feedback);
}

static void on_panic(void *context)
{
    struct feedback_switch *feedback = context;

    feedback->led_until_ns = feedback->vibration_until_ns = 0;
    update(feedback);
}

struct feedback_switch *feedback_new(struct core *core)
{
    struct feedback_switch *feedback = malloc(sizeof(*feedback));
    if (!feedback)
        return NULL;

    *feedback = (struct feedback_switch){
        .job = {.run = switch_run, .done = switch_done},
        .core = core,
        .observer = {.context = feedback,
                     .configured = update,
                     .changed = update,
                     .heard = on_heard,
                     .pulsed = on_pulse,
                     .panic = on_panic},
        .motor_fd = -1,
    };
    if (timer_init(&feedback->pulse_end, core->loop, update, feedback) < 0) {
        free(feedback);
        return NULL;
    }
    feedback->config = config_ref(core->config);
    observers_add(&core->observers, &feedback->observer);
    /* A daemon that was killed may have left it on. */
    set_led(feedback, false);
    return feedback;
}

void feedback_abort(const struct feedback_switch *feedback)
{
    if (feedback && feedback->config->led)
        write_led(feedback->config->led, false);
}

void feedback_free(struct feedback_switch *feedback)
{
    if (!feedback)
        return;
    observers_remove(&feedback->core->observers, &feedback->observer);
    feedback->wanted = (struct feedback_state){0};
    switch_run(&feedback->job);
    timer_close(&feedback->pulse_end);
    config_unref(feedback->config);
    free(feedback);
}
