/* The streaming task: pushes sound and pictures in order of time, to the end of the segment. */
#include "plugins/gstreamer/smafdec.h"

#define AUDIO_BUFFER_FRAMES 1024
#define AUDIO_FRAME_BYTES (2 * sizeof(int16_t))

static GstClockTime time_of(const struct smafdec_output *output, guint64 frame)
{
    return gst_util_uint64_scale_ceil(frame, GST_SECOND, output->rate);
}

static bool is_segment_seek(const struct smafdec *self)
{
    return self->segment.flags & GST_SEGMENT_FLAG_SEGMENT;
}

static GstClockTime stop_time(const struct smafdec *self)
{
    return MIN(self->segment.stop, self->segment.duration);
}

/* Sound is cut at the nearest frame. A picture is shown if any of it lies in the segment. */
static guint64 stop_frame(const struct smafdec *self, const struct smafdec_output *output)
{
    guint64 frame = output == &self->audio
                        ? gst_util_uint64_scale_round(stop_time(self), output->rate, GST_SECOND)
                        : gst_util_uint64_scale_ceil(stop_time(self), output->rate, GST_SECOND);
    return MIN(frame, output->length);
}

static GstEvent *numbered(const struct smafdec *self, GstEvent *event)
{
    if (self->seek_number != GST_SEQNUM_INVALID)
        gst_event_set_seqnum(event, self->seek_number);
    return event;
}

void smafdec_push_event(struct smafdec *self, GstEvent *event)
{
    if (self->video.pad)
        gst_pad_push_event(self->video.pad, gst_event_ref(event));
    gst_pad_push_event(self->audio.pad, event);
}

/*
 * Players loop with segment seeks. The end is then not faded, and a seek from the end to the start
 * lets the player run on into its next pass, so the loop sounds as the library's own does.
 */
static void move_player(struct smafdec *self, guint64 frame)
{
    const struct smaf_document *document = self->document;
    bool runs_on = self->is_looping && frame == 0 && self->audio.position == self->audio.length &&
                   !(self->segment.flags & GST_SEGMENT_FLAG_RESET);

    self->pass = runs_on ? self->pass + 1 : 1;
    self->is_looping = is_segment_seek(self) &&
                       smaf_document_get(document, SMAF_DOCUMENT_LEAD_IN_MS) == 0 &&
                       smaf_document_get(document, SMAF_DOCUMENT_RING_OUT_MS) == 0 &&
                       smaf_document_get(document, SMAF_DOCUMENT_FORMAT) == SMAF_FORMAT_SMAF;
    smaf_player_set_loops(self->player, self->is_looping ? SMAF_LOOP_FOREVER : self->pass, 0);
    if (!runs_on)
        smaf_player_seek_frame(self->player, MIN(frame, self->audio.length));
    self->audio.position = frame;
}

static void begin_segment(struct smafdec *self)
{
    GstClockTime start = self->segment.position;

    move_player(self, gst_util_uint64_scale_round(start, self->audio.rate, GST_SECOND));
    self->video.position = gst_util_uint64_scale(start, VIDEO_FPS, GST_SECOND);
    self->audio.is_discontinuous = self->video.is_discontinuous = true;
    self->audio.is_done = false;
    self->video.is_done = !self->video.pad;
    gst_flow_combiner_reset(self->flows);
    smafdec_push_event(self, numbered(self, gst_event_new_segment(&self->segment)));

    GstEvent *tags = gst_pad_get_sticky_event(self->audio.pad, GST_EVENT_TAG, 0);
    if (tags)
        gst_event_unref(tags);
    else
        smafdec_push_event(self, gst_event_new_tag(tags_of_document(self->document)));
    self->needs_segment = false;
}

static GstBuffer *render_sound(struct smafdec *self, guint64 frames)
{
    GstBuffer *buffer = gst_buffer_new_allocate(NULL, frames * AUDIO_FRAME_BYTES, NULL);
    GstMapInfo map;

    gst_buffer_map(buffer, &map, GST_MAP_WRITE);
    frames = smaf_player_render(self->player, (int16_t *)(void *)map.data, frames);
    gst_buffer_unmap(buffer, &map);
    gst_buffer_set_size(buffer, (gssize)(frames * AUDIO_FRAME_BYTES));
    return buffer;
}

static GstBuffer *draw_picture(const struct smafdec *self)
{
    size_t stride = sizeof(uint32_t) * smaf_graphics_width(self->graphics);
    GstBuffer *buffer =
        gst_buffer_new_allocate(NULL, stride * smaf_graphics_height(self->graphics), NULL);
    int64_t position_ms = (int64_t)(time_of(&self->video, self->video.position) / GST_MSECOND) -
                          smaf_document_get(self->document, SMAF_DOCUMENT_LEAD_IN_MS);
    GstMapInfo map;

    gst_buffer_map(buffer, &map, GST_MAP_WRITE);
    smaf_graphics_draw(self->graphics, (uint32_t)MAX(position_ms, 0), (uint32_t *)(void *)map.data,
                       stride);
    gst_buffer_unmap(buffer, &map);
    return buffer;
}

static GstFlowReturn push_frames(struct smafdec *self, struct smafdec_output *output,
                                 guint64 frames)
{
    GstClockTime start = MAX(time_of(output, output->position), self->segment.start);
    GstClockTime end = MIN(time_of(output, output->position + frames), stop_time(self));
    GstFlowReturn flow = GST_FLOW_NOT_LINKED;

    if (output == &self->audio || gst_pad_is_linked(output->pad)) {
        GstBuffer *buffer =
            output == &self->audio ? render_sound(self, frames) : draw_picture(self);
        GST_BUFFER_PTS(buffer) = start;
        GST_BUFFER_DURATION(buffer) = MAX(end, start) - start;
        GST_BUFFER_OFFSET(buffer) = output->position;
        GST_BUFFER_OFFSET_END(buffer) = output->position + frames;
        if (output->is_discontinuous)
            GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
        output->is_discontinuous = false;
        flow = gst_pad_push(output->pad, buffer);
    }
    output->position += frames;
    GST_OBJECT_LOCK(self);
    self->segment.position = MAX(self->segment.position, end);
    GST_OBJECT_UNLOCK(self);
    return gst_flow_combiner_update_pad_flow(self->flows, output->pad, flow);
}

/* A sink whose stream ends first must not wait for more. */
static GstFlowReturn end_output(struct smafdec *self, struct smafdec_output *output)
{
    GstClockTime end = MAX(time_of(output, output->position), self->segment.start);

    output->is_done = true;
    if (!is_segment_seek(self))
        gst_pad_push_event(output->pad, numbered(self, gst_event_new_eos()));
    else if (end < stop_time(self))
        gst_pad_push_event(output->pad, gst_event_new_gap(end, stop_time(self) - end));
    gst_flow_combiner_update_pad_flow(self->flows, output->pad, GST_FLOW_EOS);
    return self->audio.is_done && self->video.is_done ? GST_FLOW_EOS : GST_FLOW_OK;
}

static GstFlowReturn push_next(struct smafdec *self)
{
    struct smafdec_output *output = &self->audio;

    if (!self->video.is_done &&
        (self->audio.is_done ||
         time_of(&self->video, self->video.position) < time_of(output, output->position)))
        output = &self->video;
    guint64 stop = stop_frame(self, output);
    if (output->position >= stop)
        return end_output(self, output);
    return push_frames(self, output,
                       output == &self->video ? 1
                                              : MIN(stop - output->position, AUDIO_BUFFER_FRAMES));
}

static void end_segment(struct smafdec *self)
{
    gint64 stop = (gint64)stop_time(self);
    GstMessage *message = gst_message_new_segment_done(GST_OBJECT(self), GST_FORMAT_TIME, stop);

    gst_message_set_seqnum(message, self->seek_number);
    gst_element_post_message(&self->element, message);
    smafdec_push_event(self, numbered(self, gst_event_new_segment_done(GST_FORMAT_TIME, stop)));
}

/* Whoever returns GST_FLOW_ERROR has posted the cause. */
static void pause_task(struct smafdec *self, GstFlowReturn flow)
{
    gst_pad_pause_task(self->sink);
    if (flow == GST_FLOW_FLUSHING)
        return;
    if (flow == GST_FLOW_EOS && is_segment_seek(self)) {
        end_segment(self);
        return;
    }
    if (flow != GST_FLOW_EOS && flow != GST_FLOW_ERROR)
        GST_ELEMENT_FLOW_ERROR(self, flow);
    if (self->is_open)
        smafdec_push_event(self, numbered(self, gst_event_new_eos()));
}

static void run_step(gpointer element)
{
    struct smafdec *self = element;
    GstFlowReturn flow = GST_FLOW_OK;

    if (!self->is_open && GST_PAD_MODE(self->sink) == GST_PAD_MODE_PULL)
        flow = input_pull(self);
    if (!self->is_open && flow == GST_FLOW_OK)
        flow = smafdec_open(self);
    if (flow == GST_FLOW_OK && self->needs_segment)
        begin_segment(self);
    if (flow == GST_FLOW_OK)
        flow = push_next(self);
    if (flow != GST_FLOW_OK)
        pause_task(self, flow);
}

gboolean task_start(struct smafdec *self)
{
    return gst_pad_start_task(self->sink, run_step, self, NULL);
}
