#include "tools/smafd-feedback/service.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"

#define BUS_NAME "org.sigxcpu.Feedback"
#define INTERFACE BUS_NAME
#define OBJECT_PATH "/org/sigxcpu/Feedback"

/* As in smafd, an alarm rings whatever the profile is. */
#define ALARM_EVENT "alarm-clock-elapsed"

/* The hint "profile" can only lower the level. Other hints are ignored, as feedbackd does. */
static int read_hints(sd_bus_message *call, enum feedback_level *level)
{
    int result = sd_bus_message_enter_container(call, 'a', "{sv}");

    while (result >= 0 && (result = sd_bus_message_enter_container(call, 'e', "sv")) > 0) {
        const char *name, *value = NULL;
        enum feedback_level hinted;

        result = sd_bus_message_read(call, "s", &name);
        if (result >= 0 && strcmp(name, "profile") == 0 &&
            sd_bus_message_verify_type(call, 'v', "s") > 0)
            result = sd_bus_message_read(call, "v", "s", &value);
        else if (result >= 0)
            result = sd_bus_message_skip(call, "v");
        if (level_parse(value, &hinted))
            *level = MIN(*level, hinted);
        if (result >= 0)
            result = sd_bus_message_exit_container(call);
    }
    return result < 0 ? result : sd_bus_message_exit_container(call);
}

static int trigger_feedback(sd_bus_message *call, void *context, sd_bus_error *error)
{
    struct feedback_service *service = context;
    struct feedback_trigger trigger = {.call = call, .level = LEVEL_FULL};
    const char *application;
    uint32_t id;

    int result = sd_bus_message_read(call, "ss", &application, &trigger.event);
    if (result < 0 || (result = read_hints(call, &trigger.level)) < 0 ||
        (result = sd_bus_message_read(call, "i", &trigger.timeout_s)) < 0)
        return result;
    if (!*application || !*trigger.event)
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                "The application id and the event must not be empty");

    profile_watch_connect(&service->profile);
    if (strcmp(trigger.event, ALARM_EVENT) != 0)
        trigger.level = MIN(trigger.level, service->profile.level);
    result = feedback_start(&service->feedbacks, &trigger, &id);
    if (result == -EBUSY)
        return sd_bus_error_set(error, SD_BUS_ERROR_LIMITS_EXCEEDED, "Too many events are running");
    return result < 0 ? result : sd_bus_reply_method_return(call, "u", id);
}

static int end_feedback(sd_bus_message *call, void *context, sd_bus_error *error UNUSED)
{
    struct feedback_service *service = context;
    uint32_t id;
    int result = sd_bus_message_read(call, "u", &id);

    if (result < 0)
        return result;
    feedback_stop(&service->feedbacks, id);
    return sd_bus_reply_method_return(call, "");
}

static int get_profile(sd_bus *bus UNUSED, const char *path UNUSED, const char *interface UNUSED,
                       const char *property UNUSED, sd_bus_message *reply, void *context,
                       sd_bus_error *error UNUSED)
{
    const struct feedback_service *service = context;
    return sd_bus_message_append(reply, "s", level_name(service->profile.level));
}

static int set_profile(sd_bus *bus UNUSED, const char *path UNUSED, const char *interface UNUSED,
                       const char *property UNUSED, sd_bus_message *value, void *context,
                       sd_bus_error *error)
{
    struct feedback_service *service = context;
    enum feedback_level level;
    struct smaf_error cause;
    const char *name;
    int result = sd_bus_message_read(value, "s", &name);

    if (result < 0)
        return result;
    if (!level_parse(name, &level))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                "The profile must be full, quiet or silent");
    result = profile_watch_set(&service->profile, level, &cause);
    if (result < 0)
        return sd_bus_error_set(
            error, result == -EACCES ? SD_BUS_ERROR_ACCESS_DENIED : SD_BUS_ERROR_FAILED,
            cause.message);
    return 0;
}

static const sd_bus_vtable members[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_WRITABLE_PROPERTY("Profile", "s", get_profile, set_profile, 0,
                             SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE | SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_NAMES("TriggerFeedback", "ssa{sv}i", "app_id\0event\0hints\0timeout\0", "u",
                             "id\0", trigger_feedback, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_NAMES("EndFeedback", "u", "id\0", "", "", end_feedback,
                             SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_SIGNAL_WITH_NAMES("FeedbackEnded", "uu", "id\0reason\0", 0),
    SD_BUS_VTABLE_END,
};

static void announce_profile(void *context)
{
    const struct feedback_service *service = context;
    sd_bus_emit_properties_changed(service->bus, OBJECT_PATH, INTERFACE, "Profile", NULL);
}

static void announce_end(void *context, uint32_t id, enum feedback_end reason)
{
    const struct feedback_service *service = context;
    sd_bus_emit_signal(service->bus, OBJECT_PATH, INTERFACE, "FeedbackEnded", "uu", id,
                       (uint32_t)reason);
}

static int join_bus(struct feedback_service *service, sd_event *loop, struct smaf_error *error)
{
    int result = sd_bus_open_user(&service->bus);

    if (result < 0 || (result = sd_bus_attach_event(service->bus, loop, 0)) < 0 ||
        (result = sd_bus_set_exit_on_disconnect(service->bus, true)) < 0 ||
        (result = sd_bus_add_object_vtable(service->bus, NULL, OBJECT_PATH, INTERFACE, members,
                                           service)) < 0)
        return error_set(error, result, "cannot join the session bus: %s", strerror(-result));

    /* With no flags it neither replaces the owner nor waits in line. */
    result = sd_bus_request_name(service->bus, BUS_NAME, 0);
    if (result == -EEXIST)
        return error_set(error, result,
                         "another program, such as feedbackd, has the name " BUS_NAME
                         "; stop it first");
    if (result < 0)
        return error_set(error, result, "cannot take the name " BUS_NAME ": %s", strerror(-result));
    return 0;
}

int feedback_service_start(struct feedback_service *service, sd_event *loop, const char *socket,
                           const char *theme, struct smaf_error *error)
{
    *service = (struct feedback_service){
        .profile = {loop, socket, announce_profile, service, .level = LEVEL_FULL},
        .feedbacks = {loop, socket, .on_end = announce_end, .context = service},
    };
    int result = join_bus(service, loop, error);
    if (result < 0)
        return result;

    result = theme_player_new(&service->feedbacks.theme, loop, theme, feedback_on_sound_over,
                              &service->feedbacks);
    if (result < 0)
        return error_from_errno(error, -result);
    profile_watch_connect(&service->profile);
    return 0;
}

void feedback_service_stop(struct feedback_service *service)
{
    feedback_stop_all(&service->feedbacks);
    theme_player_free(service->feedbacks.theme);
    profile_watch_close(&service->profile);
    sd_bus_flush_close_unref(service->bus);
}
