#pragma once

#include <smaf/check.h>

#include "model/document.h"

#define audible_check smaf_check_audible
