#pragma once

#include "model/document.h"

/* Chooses a finished document's voice mode, if that is open. Failures go to the document too. */
int load_choose_voice_mode(struct smaf_document *document);
