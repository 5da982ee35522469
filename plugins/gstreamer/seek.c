/* What is asked of the source pads: seeks, and queries about time. */
#include "plugins/gstreamer/smafdec.h"

struct seek_request {
    gdouble rate;
    GstFormat format;
    GstSeekFlags flags;
    GstSeekType start_type, stop_type;
    gint64 start, stop;
};

/* False until the file is open. */
static bool copy_segment(struct smafdec *self, GstSegment *segment)
{
    GST_OBJECT_LOCK(self);
    bool is_open = self->is_open;
    if (is_open)
        *segment = self->segment;
    GST_OBJECT_UNLOCK(self);
    return is_open;
}

static void push_flush(struct smafdec *self, GstEvent *event, guint32 number)
{
    gst_event_set_seqnum(event, number);
    smafdec_push_event(self, event);
}

static bool move_segment(struct smafdec *self, const struct seek_request *request, guint32 number)
{
    GstSegment segment = self->segment;

    if (!gst_segment_do_seek(&segment, request->rate, GST_FORMAT_TIME, request->flags,
                             request->start_type, (guint64)request->start, request->stop_type,
                             (guint64)request->stop, NULL))
        return false;
    GST_OBJECT_LOCK(self);
    self->segment = segment;
    self->seek_number = number;
    GST_OBJECT_UNLOCK(self);

    if (request->flags & GST_SEEK_FLAG_SEGMENT) {
        GstMessage *message = gst_message_new_segment_start(GST_OBJECT(self), GST_FORMAT_TIME,
                                                            (gint64)segment.position);
        gst_message_set_seqnum(message, number);
        gst_element_post_message(&self->element, message);
    }
    return true;
}

/* The whole file is in memory, so the source upstream has no part in a seek. */
static bool seek(struct smafdec *self, GstEvent *event)
{
    struct seek_request request;
    guint32 number = gst_event_get_seqnum(event);

    gst_event_parse_seek(event, &request.rate, &request.format, &request.flags, &request.start_type,
                         &request.start, &request.stop_type, &request.stop);
    GST_OBJECT_LOCK(self);
    bool is_open = self->is_open, is_repeat = number == self->seek_number;
    GST_OBJECT_UNLOCK(self);
    if (!is_open || request.format != GST_FORMAT_TIME || request.rate <= 0 ||
        request.flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE)
        return false;
    /* Each sink sends the same seek. */
    if (is_repeat)
        return true;

    if (request.flags & GST_SEEK_FLAG_FLUSH)
        push_flush(self, gst_event_new_flush_start(), number);
    gst_pad_pause_task(self->sink);
    GST_PAD_STREAM_LOCK(self->sink);
    if (request.flags & GST_SEEK_FLAG_FLUSH)
        push_flush(self, gst_event_new_flush_stop(TRUE), number);
    bool has_moved = move_segment(self, &request, number);
    self->needs_segment = true;
    task_start(self);
    GST_PAD_STREAM_UNLOCK(self->sink);
    return has_moved;
}

static gboolean on_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK)
        return gst_pad_event_default(pad, parent, event);
    bool has_moved = seek((struct smafdec *)parent, event);
    gst_event_unref(event);
    return has_moved;
}

static gboolean on_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    GstSegment segment = {0};
    bool is_open = copy_segment((struct smafdec *)parent, &segment);
    GstFormat format;

    switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_DURATION:
        gst_query_parse_duration(query, &format, NULL);
        if (is_open && format == GST_FORMAT_TIME)
            gst_query_set_duration(query, format, (gint64)segment.duration);
        return is_open && format == GST_FORMAT_TIME;
    case GST_QUERY_POSITION:
        gst_query_parse_position(query, &format, NULL);
        if (is_open && format == GST_FORMAT_TIME)
            gst_query_set_position(query, format, (gint64)segment.position);
        return is_open && format == GST_FORMAT_TIME;
    case GST_QUERY_SEEKING:
        gst_query_parse_seeking(query, &format, NULL, NULL, NULL);
        gst_query_set_seeking(query, format, format == GST_FORMAT_TIME, 0,
                              is_open && format == GST_FORMAT_TIME ? (gint64)segment.duration : -1);
        return is_open;
    case GST_QUERY_SEGMENT:
        if (is_open)
            gst_query_set_segment(query, segment.rate, GST_FORMAT_TIME, (gint64)segment.start,
                                  (gint64)MIN(segment.stop, segment.duration));
        return is_open;
    case GST_QUERY_SCHEDULING:
        /* Left to the default, a sink would learn that the file upstream can be pulled. */
        gst_query_add_scheduling_mode(query, GST_PAD_MODE_PUSH);
        return TRUE;
    default:
        return gst_pad_query_default(pad, parent, query);
    }
}

void seek_set_up(GstPad *source)
{
    gst_pad_use_fixed_caps(source);
    gst_pad_set_event_function(source, on_event);
    gst_pad_set_query_function(source, on_query);
}
