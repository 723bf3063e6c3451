/* The tools in people's hands, and what they feel. */
#pragma once
#include "server/world/world.h"

typedef enum { FF_STYLUS, FF_INSTRUMENT, FF_DETECTOR, FF_POINTER, FF_DEVICE_KINDS } ff_device_kind;
extern const char *const FF_DEVICE_KIND_NAMES[FF_DEVICE_KINDS];

enum { FF_BUTTON_GRIP = 1, FF_BUTTON_MARK = 2, FF_HANDS = 2 };
