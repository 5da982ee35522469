#include "daemon/socket/status.h"

#include "daemon/core/access.h"
#include "daemon/socket/connection.h"

static void write_fields(struct line *line, const struct status *status)
{
    for (size_t i = 0; i < status->count; i++) {
        const struct status_field *field = &status->fields[i];
        if (field->type == STATUS_NUMBER)
            line_number(line, field->name, field->number);
        else
            (field->type == STATUS_WORD ? line_word : line_text)(line, field->name, field->text);
    }
}

void status_of_daemon(const struct server *server, struct line *line)
{
    struct core *core = server->core;
    struct status status = {0};
    unsigned clients = 0;

    for (const struct connection *client = server->connections; client; client = client->next)
        clients++;

    status_text(&status, "version", PACKAGE_VERSION);
    status_text(&status, "config", core->config->path);
    if (core->config->faults.count)
        status_text(&status, "config_fault", core->config->faults.items[0]);
    status_word(&status, "profile", profile_names[core->profile]);
    status_number(&status, "playbacks", playbacks_count(core));
    status_number(&status, "clients", clients);
    core_describe(core, &status);
    write_fields(line, &status);
}

void status_of_playback(const struct playback *playback, uid_t viewer, struct line *line)
{
    const struct play_options *options = &playback->options;

    line_number(line, "id", playback->id);
    line_word(line, "state", playback_state_name(playback));
    line_word(line, "role", role_names[options->role]);
    line_number(line, "uid", playback->user);
    line_number(line, "position_ms", playhead_position_ms(&playback->playhead, clock_now_ns()));
    line_number(line, "length_ms", smaf_document_length_ms(playback->document));
    line_number(line, "duration_ms", playback->playhead.length_ms);
    if (options->loops == SMAF_LOOP_FOREVER)
        line_word(line, "loops", "forever");
    else
        line_number(line, "loops", options->loops);
    line_number(line, "loops_done", playback->loops_done);
    line_number(line, "volume", options->volume);
    line_number(line, "speed", options->speed);
    line_number(line, "key", options->key);
    line_bool(line, "muted", playback->input.controls.gain == 0);
    line_bool(line, "detached", playback->detached);
    if (!access_may_control(viewer, playback->user))
        return;
    if (playback->tone) {
        line_text(line, "tone", playback->tone->name);
        line_bool(line, "fallback", playback->fell_back);
    }
    line_text(line, "title", smaf_document_tag(playback->document, "ST"));
}

void status_of_pulse(const struct pulse *pulse, struct line *line)
{
    line_number(line, "vibration_ms", pulse->vibration_ms);
    line_number(line, "led_ms", pulse->led_ms);
}
