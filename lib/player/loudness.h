/*
 * Chooses the master volume of a finished MA-3 document. All its master volume events are scaled
 * together, so fades stay. Each function that can fail returns 0 or -ENOMEM.
 */
#pragma once

#include "model/document.h"

/* Makes `volume` the highest that the document sets. */
void loudness_set(struct smaf_document *document, unsigned volume);

/* A safe volume, from the notes alone: quick enough for loading. */
int loudness_estimate(struct smaf_document *document);

/* The highest volume that does not clip, found by playing the document a few times. */
int loudness_fit(struct smaf_document *document);
