#include "common/request.h"

#include <stdbool.h>
#include <string.h>

#include <smaf/player.h>

#include "base/limits.h"
#include "base/protocol/message.h"
#include "common/value.h"

struct parameter {
    const char *name;
    size_t offset;
    struct value_form form;
};

#define AT(member) offsetof(struct request, member)

static const struct parameter parameters[] = {
    {"id", AT(id), {VALUE_NUMBER, 1, INT32_MAX, NULL}},
    {"protocol", AT(protocol), {VALUE_NUMBER, 0, INT32_MAX, NULL}},
    {"position_ms", AT(position_ms), {VALUE_DURATION, 0, MAX_DURATION_MS, NULL}},
    {"profile", AT(profile), {VALUE_CHOICE, 0, 0, profile_names}},
    {"vibration_ms", AT(vibration_ms), {VALUE_DURATION, 1, LIMIT_PULSE_MS, NULL}},
    {"led_ms", AT(led_ms), {VALUE_DURATION, 1, LIMIT_PULSE_MS, NULL}},
    {"tone", AT(tone), {VALUE_TEXT, 0, 0, NULL}},
    {"size", AT(size), {VALUE_NUMBER, 0, INT32_MAX, NULL}},
    {"fd", AT(has_fd), {VALUE_BOOL, 0, 0, NULL}},
    {"detach", AT(detach), {VALUE_BOOL, 0, 0, NULL}},
    {"role", AT(options.role), {VALUE_CHOICE, 0, 0, role_names}},
    {"loops", AT(options.loops), {VALUE_LOOPS, 0, 0, NULL}},
    {"gap_ms", AT(options.gap_ms), {VALUE_DURATION, 0, MAX_DURATION_MS, NULL}},
    {"timeout_ms", AT(options.timeout_ms), {VALUE_DURATION, 0, MAX_DURATION_MS, NULL}},
    {"fade_in_ms", AT(options.fade_in_ms), {VALUE_DURATION, 0, MAX_DURATION_MS, NULL}},
    {"start_ms", AT(options.start_ms), {VALUE_DURATION, 0, MAX_DURATION_MS, NULL}},
    {"phrase", AT(options.phrase), {VALUE_PHRASE, 0, 0, NULL}},
    {"volume", AT(options.volume), {VALUE_PERCENT, 0, 100, NULL}},
    {"pan", AT(options.pan), {VALUE_PERCENT, -100, 100, NULL}},
    {"speed",
     AT(options.speed),
     {VALUE_PERCENT, SMAF_MIN_SPEED_PERCENT, SMAF_MAX_SPEED_PERCENT, NULL}},
    {"key", AT(options.key), {VALUE_NUMBER, -SMAF_MAX_KEY_SEMITONES, SMAF_MAX_KEY_SEMITONES, NULL}},
    {"vibration", AT(options.vibration), {VALUE_BOOL, 0, 0, NULL}},
};

/* The first `unnamed` fields may be given by their place alone; the first `required` must be. */
static const struct verb_form {
    const char *name;
    const char *fields;
    unsigned unnamed, required;
} verbs[VERB_COUNT] = {
    [VERB_NONE] = {"", "", 0, 0},
    [VERB_HELLO] = {"hello", "protocol", 1, 1},
    [VERB_HELP] = {"help", "", 0, 0},
    [VERB_PLAY] = {"play",
                   "tone size fd detach role loops gap_ms timeout_ms fade_in_ms start_ms phrase "
                   "volume pan speed key vibration",
                   1, 0},
    [VERB_STOP] = {"stop", "id", 1, 0},
    [VERB_PAUSE] = {"pause", "id", 1, 1},
    [VERB_RESUME] = {"resume", "id", 1, 1},
    [VERB_SEEK] = {"seek", "id position_ms", 2, 2},
    [VERB_VOLUME] = {"volume", "id volume", 2, 2},
    [VERB_SPEED] = {"speed", "id speed", 2, 2},
    [VERB_KEY] = {"key", "id key", 2, 2},
    [VERB_STATUS] = {"status", "id", 1, 0},
    [VERB_LIST] = {"list", "", 0, 0},
    [VERB_TONES] = {"tones", "", 0, 0},
    [VERB_PROFILE] = {"profile", "profile", 1, 0},
    [VERB_SUBSCRIBE] = {"subscribe", "", 0, 0},
    [VERB_UNSUBSCRIBE] = {"unsubscribe", "", 0, 0},
    [VERB_RELOAD] = {"reload", "", 0, 0},
    [VERB_PANIC] = {"panic", "", 0, 0},
    [VERB_FRAMEBUFFER] = {"framebuffer", "", 0, 0},
    [VERB_PULSE] = {"pulse", "vibration_ms led_ms", 0, 0},
};

const char *request_verb_name(enum verb verb)
{
    return verbs[verb].name;
}

const char *request_verb_fields(enum verb verb)
{
    return verbs[verb].fields;
}

/* A verb's field by its place, or NULL past the last. */
static const struct parameter *parameter_at(const struct verb_form *verb, unsigned place)
{
    const char *name = verb->fields;

    for (; place && *name; place--) {
        name += strcspn(name, " ");
        name += strspn(name, " ");
    }
    size_t size = strcspn(name, " ");
    for (size_t i = 0; i < ARRAY_SIZE(parameters); i++) {
        if (strncmp(parameters[i].name, name, size) == 0 && !parameters[i].name[size])
            return &parameters[i];
    }
    return NULL;
}

/* The place of a field among its verb's, or -1. `given` has a bit for each place that is taken. */
static int place_of(const struct verb_form *verb, const struct message_field *field, unsigned given)
{
    const struct parameter *parameter;

    for (unsigned place = 0; (parameter = parameter_at(verb, place)); place++) {
        if (field->name ? value_compare_names(parameter->name, field->name) == 0
                        : place < verb->unnamed && !(given & 1u << place))
            return (int)place;
    }
    return -1;
}

static int take_field(struct request *request, const struct message_field *field, unsigned *given,
                      struct refusal *refusal)
{
    const struct verb_form *verb = &verbs[request->verb];
    int place = place_of(verb, field, *given);

    if (place < 0 && field->name)
        return refusal_set(refusal, REFUSAL_BAD_REQUEST, "%s has no field \"%.40s\"; try help",
                           verb->name, field->name);
    if (place < 0)
        return refusal_set(refusal, REFUSAL_BAD_REQUEST, "expected name=value, not \"%.40s\"",
                           field->value);

    const struct parameter *parameter = parameter_at(verb, (unsigned)place);
    void *member = (char *)request + parameter->offset;
    if (*given & 1u << place)
        return refusal_set(refusal, REFUSAL_BAD_REQUEST, "%s is given twice", parameter->name);
    *given |= 1u << place;

    struct smaf_error error;
    if (parameter->form.type == VALUE_TEXT)
        *(const char **)member = field->value;
    else if (value_parse(&parameter->form, parameter->name, field->value, member, &error) < 0)
        return refusal_set(refusal, REFUSAL_BAD_VALUE, "%s", error.message);
    return 0;
}

static int take_fields(struct request *request, const struct smaf_message *message,
                       struct refusal *refusal)
{
    const struct verb_form *verb = &verbs[request->verb];
    struct refusal later;
    unsigned given = 0;
    int result = 0;

    /* On past a fault, to learn whether a file follows. */
    for (size_t i = 0; i < message->count; i++)
        result |= take_field(request, &message->fields[i], &given, result ? &later : refusal);
    for (unsigned place = 0; place < verb->required && result == 0; place++) {
        if (!(given & 1u << place))
            result = refusal_set(refusal, REFUSAL_BAD_REQUEST, "%s needs %s", verb->name,
                                 parameter_at(verb, place)->name);
    }
    return result;
}

static int check_source(const struct request *request, struct refusal *refusal)
{
    if ((request->tone != NULL) + (request->size != OPTION_UNSET) + request->has_fd != 1)
        return refusal_set(refusal, REFUSAL_BAD_REQUEST,
                           "play needs exactly one of tone=NAME, size=BYTES and fd=yes");
    return 0;
}

int request_parse(struct request *request, char *line, size_t size, struct refusal *refusal)
{
    struct smaf_message message;
    struct smaf_error error;

    *request = (struct request){
        .id = OPTION_UNSET,
        .protocol = OPTION_UNSET,
        .position_ms = OPTION_UNSET,
        .profile = OPTION_UNSET,
        .vibration_ms = OPTION_UNSET,
        .led_ms = OPTION_UNSET,
        .size = OPTION_UNSET,
        .options = play_options_unset,
    };
    if (message_parse(&message, line, size, &error) < 0)
        return refusal_set(refusal, REFUSAL_BAD_REQUEST, "%s", error.message);

    unsigned verb = 0;
    while (verb < VERB_COUNT && strcmp(verbs[verb].name, message.kind) != 0)
        verb++;
    if (verb == VERB_COUNT)
        return refusal_set(refusal, REFUSAL_UNKNOWN_COMMAND,
                           "there is no command \"%.40s\"; try help", message.kind);
    request->verb = verb;

    if (take_fields(request, &message, refusal) < 0)
        return -1;
    return verb == VERB_PLAY ? check_source(request, refusal) : 0;
}
