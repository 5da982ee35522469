/* A file's tags under GStreamer's names. */
#include "plugins/gstreamer/smafdec.h"

GstTagList *tags_of_document(const struct smaf_document *document)
{
    static const struct {
        const char *smaf, *gstreamer;
    } names[] = {
        {"ST", GST_TAG_TITLE}, {"AN", GST_TAG_ARTIST},    {"SW", GST_TAG_COMPOSER},
        {"CA", GST_TAG_GENRE}, {"CR", GST_TAG_COPYRIGHT}, {"VN", GST_TAG_ORGANIZATION},
    };
    g_autofree gchar *codec = g_strconcat("Yamaha ", smaf_document_chip(document), NULL);
    GstTagList *tags = gst_tag_list_new(GST_TAG_AUDIO_CODEC, codec, NULL);

    if (smaf_document_get(document, SMAF_DOCUMENT_FORMAT) == SMAF_FORMAT_SMAF)
        gst_tag_list_add(tags, GST_TAG_MERGE_APPEND, GST_TAG_CONTAINER_FORMAT, "SMAF", NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const char *text = smaf_document_tag(document, names[i].smaf);
        if (text && *text)
            gst_tag_list_add(tags, GST_TAG_MERGE_APPEND, names[i].gstreamer, text, NULL);
    }
    gst_tag_list_set_scope(tags, GST_TAG_SCOPE_GLOBAL);
    return tags;
}
