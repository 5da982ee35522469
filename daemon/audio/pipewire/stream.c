#include "daemon/audio/pipewire/stream.h"

#include <errno.h>

#include <spa/param/audio/format-utils.h>

#include "base/macros.h"
#include "daemon/base/clock.h"

#define FRAME_BYTES (2 * sizeof(float))

/* At another rate than the graph's, cycles differ by a frame or two. */
#define QUANTUM_TOLERANCE_NS (100 * NS_PER_US)

/* After a longer wait for a cycle the stream had been stopped, and was not late. */
#define LONGEST_XRUN_NS (250 * NS_PER_MS)

static uint64_t duration_ns(uint64_t frames)
{
    return frames * NS_PER_SECOND / SMAF_RATE;
}

static uint64_t graph_duration_ns(const struct pw_time *time, uint64_t ticks)
{
    return time->rate.denom ? (uint64_t)((double)ticks * time->rate.num * 1e9 / time->rate.denom)
                            : 0;
}

/* Works out when these frames are heard. */
static void follow_cycle(struct role_stream *stream, size_t frames)
{
    struct pw_time time = {0};

    pw_stream_get_time_n(stream->stream, &time, sizeof(time));
    uint64_t cycle_ns = time.now > 0 ? (uint64_t)time.now : clock_now_ns();
    /* When the quantum grows, a cycle asks a second time for the rest. */
    if (cycle_ns == stream->cycle_ns)
        return;

    uint64_t quantum_ns = duration_ns(frames);
    uint64_t ticks_ns = graph_duration_ns(&time, time.ticks);
    uint64_t since_ns = ticks_ns - stream->ticks_ns;
    if (cycle_ns - stream->cycle_ns < LONGEST_XRUN_NS && since_ns < LONGEST_XRUN_NS &&
        since_ns > MAX(quantum_ns, stream->quantum_ns) * 3 / 2)
        stream->device->xruns++;
    if (MAX(quantum_ns, stream->quantum_ns) - MIN(quantum_ns, stream->quantum_ns) >
        QUANTUM_TOLERANCE_NS)
        stream->quantum_ns = quantum_ns;

    uint64_t delay_ns = graph_duration_ns(&time, (uint64_t)MAX(time.delay, 0));
    stream->ticks_ns = ticks_ns;
    stream->cycle_ns = cycle_ns;
    stream->latency_ns = stream->quantum_ns + delay_ns;
    stream->next_heard_ns = cycle_ns + delay_ns + duration_ns(time.buffered);
}

static void render(struct role_stream *stream, float *samples, size_t frames)
{
    struct mixer *mixer = stream->device->mixer;

    for (size_t done = 0; done < frames; done += AUDIO_BLOCK_FRAMES) {
        struct audio_block block = {MIN(frames - done, AUDIO_BLOCK_FRAMES), stream->next_heard_ns,
                                    stream->latency_ns};
        mixer_render(mixer, ROLE_BIT(stream->role), &block);
        for (size_t i = 0; i < 2 * block.frames; i++)
            samples[2 * done + i] = CLAMP(mixer->mix[i], -1.0f, 1.0f);
        stream->next_heard_ns += duration_ns(block.frames);
    }
    stream->device->frames += frames;
}

static void on_process(void *context)
{
    struct role_stream *stream = context;
    struct pw_buffer *buffer = pw_stream_dequeue_buffer(stream->stream);
    if (!buffer)
        return;

    struct spa_data *data = &buffer->buffer->datas[0];
    size_t frames = data->data ? data->maxsize / FRAME_BYTES : 0;
    if (buffer->requested)
        frames = MIN(frames, (size_t)buffer->requested);

    /* The graph asks for more only when it has taken all that it was given. */
    mixer_confirm(stream->device->mixer, ROLE_BIT(stream->role), 0);
    follow_cycle(stream, frames);
    mixer_begin_cycle(stream->device->mixer, stream->cycle_ns, duration_ns(frames));
    render(stream, data->data, frames);
    *data->chunk =
        (struct spa_chunk){.size = (uint32_t)(frames * FRAME_BYTES), .stride = FRAME_BYTES};
    pw_stream_queue_buffer(stream->stream, buffer);
}

static void fail(struct role_stream *stream, const char *cause)
{
    snprintf(stream->failure, sizeof(stream->failure), "PipeWire ended the stream: %s", cause);
    pw_loop_signal_event(stream->loop, stream->changed);
}

static void on_state_changed(void *context, enum pw_stream_state old UNUSED,
                             enum pw_stream_state state, const char *error)
{
    if (state == PW_STREAM_STATE_ERROR || state == PW_STREAM_STATE_UNCONNECTED)
        fail(context, error ? error : "it was removed");
}

static const struct pw_stream_events stream_events = {
    .version = PW_VERSION_STREAM_EVENTS,
    .state_changed = on_state_changed,
    .process = on_process,
};

static struct pw_properties *describe(const struct role_stream *stream, unsigned queue_us)
{
    struct pw_properties *properties = pw_properties_new(
        PW_KEY_MEDIA_TYPE, "Audio", PW_KEY_MEDIA_CATEGORY, "Playback", PW_KEY_MEDIA_ROLE,
        device_media_role(stream->role), PW_KEY_MEDIA_NAME, stream->title, PW_KEY_MEDIA_TITLE,
        stream->title, PW_KEY_APP_NAME, PACKAGE_NAME, PW_KEY_APP_ICON_NAME, DEVICE_ICON, NULL);

    if (!properties)
        return NULL;
    pw_properties_setf(properties, PW_KEY_NODE_NAME, PACKAGE_NAME "-%s", role_names[stream->role]);
    pw_properties_setf(properties, PW_KEY_NODE_RATE, "1/%u", SMAF_RATE);
    pw_properties_setf(properties, PW_KEY_NODE_LATENCY, "%u/%u",
                       queue_us * (SMAF_RATE / 1000) / 1000, SMAF_RATE);
    return properties;
}

static int connect_stream(struct role_stream *stream, struct pw_core *core, unsigned queue_us)
{
    uint8_t storage[512];
    struct spa_pod_builder builder = SPA_POD_BUILDER_INIT(storage, sizeof(storage));
    struct spa_audio_info_raw info = {.format = SPA_AUDIO_FORMAT_F32,
                                      .rate = SMAF_RATE,
                                      .channels = 2,
                                      .position = {SPA_AUDIO_CHANNEL_FL, SPA_AUDIO_CHANNEL_FR}};
    const struct spa_pod *format =
        spa_format_audio_raw_build(&builder, SPA_PARAM_EnumFormat, &info);
    struct pw_properties *properties = describe(stream, queue_us);

    stream->stream = properties ? pw_stream_new(core, stream->title, properties) : NULL;
    if (!stream->stream)
        return -errno;
    spa_zero(stream->hook);
    pw_stream_add_listener(stream->stream, &stream->hook, &stream_events, stream);
    return pw_stream_connect(stream->stream, PW_DIRECTION_OUTPUT, PW_ID_ANY,
                             PW_STREAM_FLAG_AUTOCONNECT | PW_STREAM_FLAG_MAP_BUFFERS |
                                 PW_STREAM_FLAG_RT_PROCESS,
                             &format, 1);
}

void role_stream_open(struct role_stream *stream, struct pw_core *core,
                      const struct device_demand *demand)
{
    const char *title = demand->titles[stream->role];
    bool renamed = strcmp(title, stream->title) != 0;

    memcpy(stream->title, title, sizeof(stream->title));
    if (!stream->stream) {
        int result = connect_stream(stream, core, demand->queue_us[stream->role]);
        if (result < 0)
            fail(stream, strerror(-result));
    } else if (renamed) {
        const struct spa_dict_item items[] = {{PW_KEY_MEDIA_NAME, title},
                                              {PW_KEY_MEDIA_TITLE, title}};
        pw_stream_update_properties(stream->stream, &SPA_DICT_INIT_ARRAY(items));
    }
}

void role_stream_close(struct role_stream *stream)
{
    if (!stream->stream)
        return;
    /* This waits for the audio thread, so no cycle is under way once it returns. */
    pw_stream_disconnect(stream->stream);
    spa_hook_remove(&stream->hook);
    pw_stream_destroy(stream->stream);
    stream->stream = NULL;
    stream->failure[0] = '\0';
}
