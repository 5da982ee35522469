/*
 * smafdec takes in a whole file, and then a task on its sink pad pushes sound and pictures. It is
 * classed as a demuxer, so that decodebin puts a queue behind each of its pads.
 */
#pragma once

#include <gst/base/gstflowcombiner.h>
#include <gst/gst.h>

#include <smaf/graphics.h>
#include <smaf/player.h>

#define SMAF_MEDIA_TYPE "application/vnd.smaf"
#define VIDEO_FPS 25
#define VIDEO_FORMAT (G_BYTE_ORDER == G_LITTLE_ENDIAN ? "BGRx" : "xRGB")

/* One of the two source pads. */
struct smafdec_output {
    GstPad *pad;      /* the video's is NULL for a file with no graphics */
    guint rate;       /* of its frames: a second's samples or pictures */
    guint64 length;   /* in frames */
    guint64 position; /* the next frame */
    bool is_discontinuous, is_done;
};

struct smafdec {
    GstElement element;
    GstPad *sink;
    GByteArray *file; /* as far as it has come */

    /* The sink pad's stream lock guards these. */
    struct smaf_document *document;
    struct smaf_bank *bank;
    struct smaf_player *player;
    struct smaf_graphics *graphics;
    struct smafdec_output audio, video;
    GstFlowCombiner *flows;
    bool needs_segment;
    bool is_looping; /* the player is set to go on into another pass */
    unsigned pass;   /* from 1 */

    /* These are written under the object's lock as well, so that queries can read them. */
    gchar *bank_path;
    bool is_open;
    GstSegment segment;
    guint32 seek_number;
};

GType smafdec_get_type(void);

/* input.c: the sink pad. */
void input_set_up(GstPad *sink);
/* Reads the file from a source in pull mode. */
GstFlowReturn input_pull(struct smafdec *self);

/* open.c: loads the file and announces the streams. On failure it has posted an error. */
GstFlowReturn smafdec_open(struct smafdec *self);
void smafdec_close(struct smafdec *self);

/* tags.c */
GstTagList *tags_of_document(const struct smaf_document *document);

/* task.c */
gboolean task_start(struct smafdec *self);
/* Sends the event on each source pad, and takes it. */
void smafdec_push_event(struct smafdec *self, GstEvent *event);

/* seek.c: the source pads' events and queries. */
void seek_set_up(GstPad *source);
