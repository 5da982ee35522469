#include "daemon/socket/status.h"

#include "daemon/core/access.h"
#include "daemon/core/core.h"
#include "daemon/socket/connection.h"

void status_of_daemon(struct daemon *daemon, struct line *line)
{
    unsigned clients = 0;

    for (const struct connection *client = daemon->connections; client; client = client->next)
        clients++;

    line_text(line, "version", PACKAGE_VERSION);
    line_text(line, "config", daemon->config->path);
    line_word(line, "profile", profile_names[daemon->profile]);
    line_number(line, "playbacks", playbacks_count(daemon));
    line_number(line, "clients", clients);
    output_control_describe(&daemon->output, line);
    modules_status(daemon, line);
}

static const char *state_name(const struct playback *playback)
{
    if (playback_is_ending(playback))
        return "stopping";
    if (playback->paused || playback->held)
        return playback->paused ? "paused" : "held";
    if (playback->waiting || !output_control_is_open(&playback->daemon->output))
        return "waiting";
    return playback->ducked ? "ducked" : "playing";
}

void status_of_playback(const struct playback *playback, uid_t viewer, struct line *line)
{
    const struct play_options *options = &playback->options;

    line_number(line, "id", playback->id);
    line_word(line, "state", state_name(playback));
    line_word(line, "role", role_names[options->role]);
    line_number(line, "uid", playback->user);
    line_number(line, "position_ms", playhead_position_ms(&playback->playhead, clock_now_ns()));
    line_number(line, "length_ms", playback->playhead.length_ms);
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
