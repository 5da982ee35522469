/* The element's class: its pads, its property and its states. */
#include "plugins/gstreamer/smafdec.h"

#include <gst/audio/audio.h>

enum {
    PROPERTY_BANK = 1
};

static GstElementClass *parent_class;

static void add_template(GstElementClass *class, const char *name, GstPadDirection direction,
                         GstPadPresence presence, GstCaps *caps)
{
    gst_element_class_add_pad_template(class,
                                       gst_pad_template_new(name, direction, presence, caps));
    gst_caps_unref(caps);
}

static void add_templates(GstElementClass *class)
{
    /* The second type is the one that FFmpeg's type finder gives. */
    add_template(class, "sink", GST_PAD_SINK, GST_PAD_ALWAYS,
                 gst_caps_from_string(SMAF_MEDIA_TYPE "; application/x-gst-av-mmf"));
    add_template(class, "src", GST_PAD_SRC, GST_PAD_ALWAYS,
                 gst_caps_new_simple("audio/x-raw", "format", G_TYPE_STRING, GST_AUDIO_NE(S16),
                                     "layout", G_TYPE_STRING, "interleaved", "channels", G_TYPE_INT,
                                     2, "channel-mask", GST_TYPE_BITMASK,
                                     gst_audio_channel_get_fallback_mask(2), "rate",
                                     GST_TYPE_INT_RANGE, SMAF_MIN_RATE, SMAF_MAX_RATE, NULL));
    add_template(class, "video", GST_PAD_SRC, GST_PAD_SOMETIMES,
                 gst_caps_new_simple("video/x-raw", "format", G_TYPE_STRING, VIDEO_FORMAT,
                                     "framerate", GST_TYPE_FRACTION, VIDEO_FPS, 1,
                                     "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, NULL));
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    struct smafdec *self = (struct smafdec *)object;

    if (id != PROPERTY_BANK) {
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
        return;
    }
    GST_OBJECT_LOCK(self);
    g_free(self->bank_path);
    self->bank_path = g_value_dup_string(value);
    GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    struct smafdec *self = (struct smafdec *)object;

    if (id != PROPERTY_BANK) {
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
        return;
    }
    GST_OBJECT_LOCK(self);
    g_value_set_string(value, self->bank_path);
    GST_OBJECT_UNLOCK(self);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change)
{
    GstStateChangeReturn result = parent_class->change_state(element, change);

    if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
        smafdec_close((struct smafdec *)element);
    return result;
}

static void finalize(GObject *object)
{
    struct smafdec *self = (struct smafdec *)object;

    g_free(self->bank_path);
    g_byte_array_unref(self->file);
    gst_flow_combiner_free(self->flows);
    G_OBJECT_CLASS(parent_class)->finalize(object);
}

static void init_class(gpointer class, gpointer unused)
{
    GObjectClass *object_class = class;
    GstElementClass *element_class = class;

    (void)unused;
    parent_class = g_type_class_peek_parent(class);
    object_class->set_property = set_property;
    object_class->get_property = get_property;
    object_class->finalize = finalize;
    element_class->change_state = change_state;
    g_object_class_install_property(
        object_class, PROPERTY_BANK,
        g_param_spec_string("bank", "Voice bank",
                            "A file whose voices take the place of the built-in ones", NULL,
                            G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY));
    gst_element_class_set_static_metadata(element_class, "SMAF player", "Codec/Demuxer/Audio",
                                          "Plays SMAF (.mmf) ringtones as Yamaha's chips do",
                                          "The smafd project");
    add_templates(element_class);
}

static void init_instance(GTypeInstance *instance, gpointer class)
{
    struct smafdec *self = (struct smafdec *)instance;

    self->file = g_byte_array_new();
    self->flows = gst_flow_combiner_new();
    self->sink =
        gst_pad_new_from_template(gst_element_class_get_pad_template(class, "sink"), "sink");
    input_set_up(self->sink);
    gst_element_add_pad(&self->element, self->sink);
    self->audio.pad =
        gst_pad_new_from_template(gst_element_class_get_pad_template(class, "src"), "src");
    seek_set_up(self->audio.pad);
    gst_element_add_pad(&self->element, self->audio.pad);
}

/* Only plugin_init calls this. */
GType smafdec_get_type(void)
{
    GType type = g_type_from_name("GstSmafDec");

    return type ? type
                : g_type_register_static_simple(GST_TYPE_ELEMENT, "GstSmafDec",
                                                sizeof(GstElementClass), init_class,
                                                sizeof(struct smafdec), init_instance, 0);
}
