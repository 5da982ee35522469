/*
 * gstreamer-seek PIPELINE START_MS STOP_MS PASSES
 *
 * Plays a part of a pipeline as a player does: an accurate seek once it has paused, and a segment
 * seek for each pass but the last. A STOP_MS of -1 is the end. Prints the duration in ns.
 */
#include <stdio.h>
#include <stdlib.h>

#include <gst/gst.h>

#define PATIENCE (20 * GST_SECOND)

static void require(gboolean holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "failed: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static void wait_for(GstElement *pipeline, GstMessageType type)
{
    GstMessage *message = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), PATIENCE,
                                                     type | GST_MESSAGE_ERROR | GST_MESSAGE_EOS);

    if (message && GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
        GError *error;

        gst_message_parse_error(message, &error, NULL);
        require(FALSE, error->message);
    }
    require(message && GST_MESSAGE_TYPE(message) == type, gst_message_type_get_name(type));
    gst_message_unref(message);
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    require(argc == 5, "four arguments");
    GstElement *pipeline = gst_parse_launch(argv[1], NULL);
    gint64 start = strtol(argv[2], NULL, 10) * GST_MSECOND, stop_ms = strtol(argv[3], NULL, 10);
    long passes = strtol(argv[4], NULL, 10);
    gint64 duration;

    require(pipeline != NULL, "the pipeline");
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    wait_for(pipeline, GST_MESSAGE_ASYNC_DONE);
    require(gst_element_query_duration(pipeline, GST_FORMAT_TIME, &duration), "the duration");
    fprintf(stderr, "%" G_GINT64_FORMAT "\n", duration);

    for (long pass = 1; pass <= passes; pass++) {
        GstSeekFlags flags = GST_SEEK_FLAG_ACCURATE | (pass == 1 ? GST_SEEK_FLAG_FLUSH : 0) |
                             (pass < passes ? GST_SEEK_FLAG_SEGMENT : 0);
        require(gst_element_seek(pipeline, 1, GST_FORMAT_TIME, flags, GST_SEEK_TYPE_SET, start,
                                 GST_SEEK_TYPE_SET, stop_ms < 0 ? -1 : stop_ms * GST_MSECOND),
                "the seek");
        gst_element_set_state(pipeline, GST_STATE_PLAYING);
        wait_for(pipeline, pass < passes ? GST_MESSAGE_SEGMENT_DONE : GST_MESSAGE_EOS);
    }
    gst_element_set_state(pipeline, GST_STATE_NULL);
    gst_object_unref(pipeline);
    return EXIT_SUCCESS;
}
