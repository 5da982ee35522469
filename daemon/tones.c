#include "daemon/tones.h"

#include <string.h>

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
    {"message", ROLE_NOTIFICATION, message, sizeof(message)},
    {"call", ROLE_RINGTONE, call, sizeof(call)},
    {"alarm", ROLE_ALARM, alarm_clock, sizeof(alarm_clock)},
};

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
