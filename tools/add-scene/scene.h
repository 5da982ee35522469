/*
 * A .scene file describes an animation, with one command on each line:
 *
 *   screen WIDTH HEIGHT LENGTH BACKDROP
 *   picture NAME                                  its rows follow, up to a blank line
 *   from START LIFETIME at X Y OBJECT EFFECT...   in order of START; later ones are in front
 *
 * Objects:
 *   rectangle COLOUR WIDTH HEIGHT
 *   bitmap PICTURE MARK COLOUR                    the places in the picture that hold MARK
 *   tile PICTURE MARK COLOUR WIDTH HEIGHT
 *   text COLOUR WIPED_COLOUR TIME SYLLABLE...     a time before each syllable; "_" is a space
 *
 * Effects:
 *   scroll PIXELS_A_SECOND
 *   blink ON OFF
 *   travel X Y TIME
 *   fill SHUTTER_IN TIME SHUTTER_OUT TIME
 *
 * Times are in ms. A colour is three digits: red and green to 7, blue to 3. ";" starts a comment.
 */
#pragma once

#include "write/bytes.h"

/* Appends the graphics track that a .scene file describes. Exits if the file has a mistake. */
void scene_write_track(struct buffer *out, const char *path);
