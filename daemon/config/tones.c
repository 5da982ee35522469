#include "daemon/config/tones.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/text.h"

static const unsigned char message[] = {
#include "daemon/tone-message.inc"
};

static const unsigned char call[] = {
#include "daemon/tone-call.inc"
};

static const unsigned char alarm_clock[] = {
#include "daemon/tone-alarm.inc"
};

const struct bundled_tone bundled_tones[BUNDLED_TONES] = {
    {"message", "message-new-*", ROLE_NOTIFICATION, message, sizeof(message)},
    {"call", "phone-incoming-call", ROLE_RINGTONE, call, sizeof(call)},
    {"alarm", "alarm-clock-elapsed", ROLE_ALARM, alarm_clock, sizeof(alarm_clock)},
};

const struct bundled_tone *bundled_tone_of_event(const char *event)
{
    for (size_t i = 0; i < BUNDLED_TONES; i++) {
        if (fnmatch(bundled_tones[i].events, event, FNM_CASEFOLD) == 0)
            return &bundled_tones[i];
    }
    return NULL;
}

const struct bundled_tone *bundled_tone_for(const char *name, enum role role)
{
    const struct bundled_tone *found = &bundled_tones[0];

    for (const struct bundled_tone *tone = bundled_tones; tone < bundled_tones + BUNDLED_TONES;
         tone++) {
        if (strcmp(tone->name, name) == 0)
            return tone;
        if (tone->role == role)
            found = tone;
    }
    return found;
}

int tone_open_file(const char *path, struct smaf_error *error)
{
    struct stat status;

    /* Reading a pipe or a device could wait for ever. */
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return error_set(error, -EBADMSG, "not a regular file");

    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    int cause = errno;
    if (fd >= 0)
        return fd;
    if (cause == ENOENT && !utf8_is_valid(path, strlen(path)))
        return error_set(error, -cause, "no such file; was smafd.conf not saved as UTF-8?");
    return error_set(error, -cause, "%s", strerror(cause));
}
