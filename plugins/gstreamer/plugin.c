/* The plug-in's entry: the type finder and the element. */
#include "plugins/gstreamer/smafdec.h"

static void find_type(GstTypeFind *find, gpointer unused)
{
    const guint8 *head = gst_type_find_peek(find, 0, SMAF_PROBE_BYTES);

    (void)unused;
    if (head && smaf_probe(head, SMAF_PROBE_BYTES, NULL) == SMAF_FORMAT_SMAF)
        gst_type_find_suggest_empty_simple(find, GST_TYPE_FIND_MAXIMUM, SMAF_MEDIA_TYPE);
}

static gboolean plugin_init(GstPlugin *plugin)
{
    GstCaps *caps = gst_caps_new_empty_simple(SMAF_MEDIA_TYPE);
    gboolean registered = gst_type_find_register(plugin, SMAF_MEDIA_TYPE, GST_RANK_PRIMARY,
                                                 find_type, "mmf,spf,smaf", caps, NULL, NULL);

    gst_caps_unref(caps);
    return registered &&
           gst_element_register(plugin, "smafdec", GST_RANK_PRIMARY, smafdec_get_type());
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, smaf, "Plays SMAF ringtones", plugin_init,
                  VERSION, "MIT/X11", PACKAGE, "Unknown package origin")
