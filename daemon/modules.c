#include "daemon/module.h"

#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"
#include "daemon/base/log.h"
#include "daemon/base/realtime.h"
#include "daemon/core/core.h"
#include "daemon/display/module.h"
#include "daemon/feedback/feedback.h"
#include "daemon/midi/midi.h"

static const struct module *const modules[] = {
    &realtime_module,
    &midi_module,
    &feedback_module,
    &display_module,
};

_Static_assert(ARRAY_SIZE(modules) <= DAEMON_MAX_MODULES, "each module needs a place");

/* Calls a function of each module that has it, with the module itself and any more arguments. */
#define CALL_EACH(daemon, function, ...)                                                           \
    for (size_t i = 0; i < (daemon)->modules_started; i++) {                                       \
        if (modules[i]->function)                                                                  \
            modules[i]->function((daemon)->modules[i], ##__VA_ARGS__);                             \
    }

int modules_start(struct daemon *daemon)
{
    for (size_t i = 0; i < ARRAY_SIZE(modules); i++) {
        daemon->modules[i] = calloc(1, modules[i]->size);
        if (!daemon->modules[i]) {
            log_error("out of memory");
            return -ENOMEM;
        }
        modules[i]->start(daemon->modules[i], daemon);
        daemon->modules_started++;
    }
    return 0;
}

void modules_stop(struct daemon *daemon)
{
    while (daemon->modules_started) {
        size_t i = --daemon->modules_started;
        if (modules[i]->stop)
            modules[i]->stop(daemon->modules[i]);
        free(daemon->modules[i]);
    }
}

void modules_abort(struct daemon *daemon)
{
    CALL_EACH(daemon, abort)
}

void modules_configure(struct daemon *daemon)
{
    CALL_EACH(daemon, configure)
}

void modules_status(struct daemon *daemon, struct line *reply)
{
    CALL_EACH(daemon, status, reply)
}

void modules_panic(struct daemon *daemon)
{
    CALL_EACH(daemon, panic)
}

void modules_playbacks_changed(struct daemon *daemon)
{
    CALL_EACH(daemon, playbacks_changed)
}

void modules_heard(struct daemon *daemon, const struct playback *playback,
                   const struct notice *notice)
{
    CALL_EACH(daemon, heard, playback, notice)
}

bool modules_request(struct daemon *daemon, struct connection *connection,
                     const struct request *request)
{
    for (size_t i = 0; i < daemon->modules_started; i++) {
        if (modules[i]->request && modules[i]->request(daemon->modules[i], connection, request))
            return true;
    }
    return false;
}
