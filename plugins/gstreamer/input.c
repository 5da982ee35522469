/* The sink pad: gathers the whole file, from a source that pushes or one that is pulled. */
#include "base/limits.h"
#include "plugins/gstreamer/smafdec.h"

#define PULL_BYTES 65536

static GstFlowReturn gather(struct smafdec *self, GstBuffer *buffer)
{
    guint before = self->file->len;
    gsize size = gst_buffer_get_size(buffer);
    bool fits = size <= LIMIT_FILE_BYTES - before;

    if (fits) {
        g_byte_array_set_size(self->file, before + (guint)size);
        gst_buffer_extract(buffer, 0, self->file->data + before, size);
    } else {
        GST_ELEMENT_ERROR(
            self, STREAM, DECODE,
            ("Cannot play this SMAF file: it is larger than %zu MiB", LIMIT_FILE_BYTES / MIB),
            (NULL));
    }
    gst_buffer_unref(buffer);
    return fits ? GST_FLOW_OK : GST_FLOW_ERROR;
}

GstFlowReturn input_pull(struct smafdec *self)
{
    GstFlowReturn flow = GST_FLOW_OK;

    while (flow == GST_FLOW_OK) {
        GstBuffer *buffer = NULL;
        flow = gst_pad_pull_range(self->sink, self->file->len, PULL_BYTES, &buffer);
        if (flow != GST_FLOW_OK)
            break;
        bool is_empty = gst_buffer_get_size(buffer) == 0;
        flow = gather(self, buffer);
        if (is_empty)
            break;
    }
    return flow == GST_FLOW_EOS ? GST_FLOW_OK : flow;
}

static GstFlowReturn on_buffer(GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    (void)pad;
    return gather((struct smafdec *)parent, buffer);
}

/* What the source says of its bytes means nothing downstream, where time is counted. */
static gboolean on_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    struct smafdec *self = (struct smafdec *)parent;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_EOS:
        gst_event_unref(event);
        return task_start(self);
    case GST_EVENT_FLUSH_STOP:
        g_byte_array_set_size(self->file, 0);
        break;
    case GST_EVENT_FLUSH_START:
        break;
    default:
        if (!GST_EVENT_IS_STICKY(event))
            return gst_pad_event_default(pad, parent, event);
    }
    gst_event_unref(event);
    return TRUE;
}

/*
 * Only a source itself is pulled. Within decodebin the task would run while the element is still
 * being plugged, and decodebin drops the errors and the pads of that moment.
 */
static bool follows_source(GstPad *pad)
{
    g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
    g_autoptr(GstElement) upstream = peer ? gst_pad_get_parent_element(peer) : NULL;

    return upstream && GST_OBJECT_FLAG_IS_SET(upstream, GST_ELEMENT_FLAG_SOURCE);
}

static gboolean on_activate(GstPad *pad, GstObject *parent)
{
    GstQuery *query = gst_query_new_scheduling();
    bool can_pull = follows_source(pad) && gst_pad_peer_query(pad, query) &&
                    gst_query_has_scheduling_mode_with_flags(query, GST_PAD_MODE_PULL,
                                                             GST_SCHEDULING_FLAG_SEEKABLE);

    (void)parent;
    gst_query_unref(query);
    return gst_pad_activate_mode(pad, can_pull ? GST_PAD_MODE_PULL : GST_PAD_MODE_PUSH, TRUE);
}

static gboolean on_activate_mode(GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
    if (!active)
        return gst_pad_stop_task(pad);
    return mode != GST_PAD_MODE_PULL || task_start((struct smafdec *)parent);
}

void input_set_up(GstPad *sink)
{
    gst_pad_set_chain_function(sink, on_buffer);
    gst_pad_set_event_function(sink, on_event);
    gst_pad_set_activate_function(sink, on_activate);
    gst_pad_set_activatemode_function(sink, on_activate_mode);
}
