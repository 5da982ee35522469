/* All of libsmaf. */
#pragma once

#include <smaf/bank.h>
#include <smaf/base.h>
#include <smaf/check.h>
#include <smaf/client.h>
#include <smaf/document.h>
#include <smaf/echo.h>
#include <smaf/event.h>
#include <smaf/framebuffer.h>
#include <smaf/graphics.h>
#include <smaf/player.h>
#include <smaf/synth.h>
#include <smaf/writer.h>
