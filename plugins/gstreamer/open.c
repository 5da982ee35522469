/* From the file's bytes to streams that are announced and ready to play. */
#include <string.h>

#include <smaf/check.h>

#include "plugins/gstreamer/smafdec.h"

static bool load_document(struct smafdec *self)
{
    struct smaf_error error;
    const char *text;

    if (smaf_document_load(&self->document, self->file->data, self->file->len, &error) < 0 ||
        smaf_check_audible(self->document, &error) < 0) {
        GST_ELEMENT_ERROR(self, STREAM, DECODE, ("Cannot play this SMAF file: %s", error.message),
                          (NULL));
        return false;
    }
    for (size_t i = 0; (text = smaf_document_warning(self->document, i)); i++)
        GST_ELEMENT_WARNING(self, STREAM, DECODE, ("%s", text), (NULL));
    for (size_t i = 0; (text = smaf_document_unplayed(self->document, i)); i++)
        GST_ELEMENT_WARNING(self, STREAM, NOT_IMPLEMENTED, ("not played: %s", text), (NULL));
    return true;
}

static bool load_bank(struct smafdec *self)
{
    g_autofree gchar *path = NULL, *data = NULL;
    g_autoptr(GError) failure = NULL;
    struct smaf_error error = {"out of memory"};
    gsize size;

    g_object_get(self, "bank", &path, NULL);
    if (!path || !*path)
        return true;
    if (g_file_get_contents(path, &data, &size, &failure) && smaf_bank_new(&self->bank) == 0 &&
        smaf_bank_load(self->bank, data, size, &error) == 0)
        return true;
    g_autofree gchar *name = g_filename_display_name(path);
    GST_ELEMENT_ERROR(
        self, RESOURCE, READ,
        ("Cannot load the bank %s: %s", name, failure ? failure->message : error.message), (NULL));
    return false;
}

static void start_stream(struct smafdec *self, GstPad *pad, guint group)
{
    g_autofree gchar *id = gst_pad_create_stream_id(pad, &self->element, GST_PAD_NAME(pad));
    GstEvent *event = gst_event_new_stream_start(id);

    gst_event_set_group_id(event, group);
    gst_pad_push_event(pad, event);
    gst_flow_combiner_add_pad(self->flows, pad);
}

/* The chip's own rate, unless what follows will not take it. NULL if it takes none. */
static GstCaps *choose_audio_caps(GstPad *pad)
{
    g_autoptr(GstCaps) possible = gst_pad_get_pad_template_caps(pad);
    GstCaps *caps = gst_pad_peer_query_caps(pad, possible);

    if (gst_caps_is_empty(caps)) {
        gst_caps_unref(caps);
        return NULL;
    }
    caps = gst_caps_make_writable(gst_caps_truncate(caps));
    gst_structure_fixate_field_nearest_int(gst_caps_get_structure(caps, 0), "rate", SMAF_RATE);
    return gst_caps_fixate(caps);
}

static GstFlowReturn open_audio(struct smafdec *self, guint group)
{
    start_stream(self, self->audio.pad, group);
    g_autoptr(GstCaps) caps = choose_audio_caps(self->audio.pad);
    if (!caps)
        return GST_FLOW_NOT_NEGOTIATED;

    int rate = SMAF_RATE;
    gst_structure_get_int(gst_caps_get_structure(caps, 0), "rate", &rate);
    int result = smaf_player_new(&self->player, self->document, self->bank);
    if (result == 0)
        result = smaf_player_set_rate(self->player, (unsigned)rate);
    if (result < 0) {
        GST_ELEMENT_ERROR(self, LIBRARY, INIT, ("Cannot make a player: %s", g_strerror(-result)),
                          (NULL));
        return GST_FLOW_ERROR;
    }
    self->audio.rate = (guint)rate;
    self->audio.length = smaf_player_length(self->player);
    self->segment.duration =
        gst_util_uint64_scale_ceil(self->audio.length, GST_SECOND, self->audio.rate);
    gst_pad_push_event(self->audio.pad, gst_event_new_caps(caps));
    return GST_FLOW_OK;
}

/* The music plays even if the graphics cannot be drawn. */
static bool load_graphics(struct smafdec *self)
{
    struct smaf_error error;
    const char *text;

    if (!smaf_document_get(self->document, SMAF_DOCUMENT_HAS_GRAPHICS))
        return false;
    if (smaf_graphics_new(&self->graphics, self->document, 0, 0, 0, NULL, &error) < 0) {
        GST_ELEMENT_WARNING(self, STREAM, DECODE, ("no graphics: %s", error.message), (NULL));
        return false;
    }
    for (size_t i = 0; (text = smaf_graphics_warning(self->graphics, i)); i++)
        GST_ELEMENT_WARNING(self, STREAM, DECODE, ("%s", text), (NULL));
    return true;
}

/* The pictures go on until the later of the two tracks ends. */
static void open_video(struct smafdec *self, guint group)
{
    GstPadTemplate *template = gst_element_get_pad_template(&self->element, "video");
    g_autoptr(GstCaps) caps = gst_caps_make_writable(gst_pad_template_get_caps(template));
    guint64 length_ms = (guint64)smaf_document_get(self->document, SMAF_DOCUMENT_LEAD_IN_MS) +
                        smaf_graphics_length_ms(self->graphics);

    self->segment.duration = MAX(self->segment.duration, length_ms * GST_MSECOND);
    self->video.rate = VIDEO_FPS;
    self->video.length = gst_util_uint64_scale_ceil(self->segment.duration, VIDEO_FPS, GST_SECOND);
    self->video.pad = gst_pad_new_from_template(template, "video");
    seek_set_up(self->video.pad);
    gst_pad_set_active(self->video.pad, TRUE);
    start_stream(self, self->video.pad, group);
    gst_caps_set_simple(caps, "width", G_TYPE_INT, (int)smaf_graphics_width(self->graphics),
                        "height", G_TYPE_INT, (int)smaf_graphics_height(self->graphics), NULL);
    gst_pad_push_event(self->video.pad, gst_event_new_caps(caps));
    gst_element_add_pad(&self->element, self->video.pad);
}

GstFlowReturn smafdec_open(struct smafdec *self)
{
    guint group = gst_util_group_id_next();

    if (!load_document(self) || !load_bank(self))
        return GST_FLOW_ERROR;
    g_byte_array_set_size(self->file, 0);
    gst_segment_init(&self->segment, GST_FORMAT_TIME);
    GstFlowReturn flow = open_audio(self, group);
    if (flow != GST_FLOW_OK)
        return flow;
    if (load_graphics(self))
        open_video(self, group);

    GST_OBJECT_LOCK(self);
    self->is_open = self->needs_segment = true;
    GST_OBJECT_UNLOCK(self);
    gst_element_no_more_pads(&self->element);
    return GST_FLOW_OK;
}

void smafdec_close(struct smafdec *self)
{
    GST_OBJECT_LOCK(self);
    self->is_open = false;
    self->seek_number = GST_SEQNUM_INVALID;
    GST_OBJECT_UNLOCK(self);

    self->is_looping = false;
    gst_flow_combiner_clear(self->flows);
    if (self->video.pad)
        gst_element_remove_pad(&self->element, self->video.pad);
    self->audio = (struct smafdec_output){.pad = self->audio.pad};
    self->video = (struct smafdec_output){0};
    g_byte_array_set_size(self->file, 0);
    g_clear_pointer(&self->graphics, smaf_graphics_free);
    g_clear_pointer(&self->player, smaf_player_free);
    g_clear_pointer(&self->bank, smaf_bank_free);
    g_clear_pointer(&self->document, smaf_document_free);
}
