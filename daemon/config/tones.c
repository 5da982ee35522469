#include "daemon/config/tones.h"

#include <errno.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>

#include <smaf/check.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"
#include "common/input.h"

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

int tone_load_file(const char *path, struct buffer *content, struct smaf_document **document,
                   struct smaf_error *error)
{
    struct stat status;

    *document = NULL;
    /* Opening a pipe would wait for ever. */
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return error_set(error, -EBADMSG, "not a regular file");

    int result = input_read(path, LIMIT_FILE_BYTES, content, error);
    if (result == -ENOENT && !utf8_is_valid(path, strlen(path)))
        return error_set(error, result, "no such file; was smafd.conf not saved as UTF-8?");
    if (result == 0)
        result = input_parse(content, document, error);
    if (result == 0)
        result = smaf_check_audible(*document, error);
    if (result < 0) {
        smaf_document_free(*document);
        *document = NULL;
    }
    return result;
}
