#include "daemon/base/rtkit.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <systemd/sd-bus.h>

#include "base/macros.h"

#define RTKIT_NAME "org.freedesktop.RealtimeKit1"
#define RTKIT_PATH "/org/freedesktop/RealtimeKit1"

struct rtkit {
    sd_bus *bus;
    pid_t thread;
    int priority;
    rtkit_handler *handler;
    void *context;
};

static int finish(struct rtkit *request, const char *problem)
{
    sd_bus_close(request->bus);
    request->handler(request->context, problem);
    return 0;
}

/* Ends the request if a step has failed, with RealtimeKit's reason if it gave one. */
static int check_step(struct rtkit *request, sd_bus_message *reply, int result)
{
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    if (error)
        return finish(request, error->message ? error->message : error->name);
    return result < 0 ? finish(request, strerror(-result)) : 0;
}

static int get_property(struct rtkit *request, const char *name, sd_bus_message_handler_t next)
{
    return sd_bus_call_method_async(request->bus, NULL, RTKIT_NAME, RTKIT_PATH,
                                    "org.freedesktop.DBus.Properties", "Get", next, request, "ss",
                                    RTKIT_NAME, name);
}

/* RealtimeKit serves only a process that the kernel would end if it never slept. */
static int limit_busy_time(rlim_t most_us)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_RTTIME, &limit) < 0)
        return -errno;
    limit.rlim_cur = limit.rlim_max = MIN(limit.rlim_max, most_us);
    return setrlimit(RLIMIT_RTTIME, &limit) < 0 ? -errno : 0;
}

static int on_granted(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    (void)unused;
    if (sd_bus_message_is_method_error(reply, NULL))
        return check_step(context, reply, 0);
    return finish(context, NULL);
}

static int on_time_limit(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    (void)unused;
    struct rtkit *request = context;
    int64_t most_us;
    int result = sd_bus_message_read(reply, "v", "x", &most_us);
    if (result >= 0)
        result = limit_busy_time((rlim_t)most_us);
    if (result >= 0)
        result = sd_bus_call_method_async(request->bus, NULL, RTKIT_NAME, RTKIT_PATH, RTKIT_NAME,
                                          "MakeThreadRealtime", on_granted, request, "tu",
                                          (uint64_t)request->thread, (uint32_t)request->priority);
    return check_step(request, reply, result);
}

static int on_priority_limit(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    (void)unused;
    struct rtkit *request = context;
    int32_t highest;
    int result = sd_bus_message_read(reply, "v", "i", &highest);
    if (result >= 0) {
        request->priority = MIN(request->priority, highest);
        result = get_property(request, "RTTimeUSecMax", on_time_limit);
    }
    return check_step(request, reply, result);
}

int rtkit_request(struct rtkit **made, sd_event *loop, pid_t thread, int priority,
                  rtkit_handler *handler, void *context)
{
    struct rtkit *request = malloc(sizeof(*request));
    if (!request)
        return -ENOMEM;
    *request = (struct rtkit){NULL, thread, priority, handler, context};

    int result = sd_bus_open_system(&request->bus);
    if (result >= 0)
        result = sd_bus_attach_event(request->bus, loop, SD_EVENT_PRIORITY_NORMAL);
    if (result >= 0)
        result = get_property(request, "MaxRealtimePriority", on_priority_limit);
    if (result < 0) {
        rtkit_free(request);
        return result;
    }
    *made = request;
    return 0;
}

void rtkit_free(struct rtkit *request)
{
    if (!request)
        return;
    sd_bus_close_unref(request->bus);
    free(request);
}
