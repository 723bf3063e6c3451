#pragma once
#include "server/base/buffer.h"
#include "server/base/error.h"

#define FF_DATA_FLAG(place)                                                                                  \
  { "data", "DIR", "Where worlds are kept ($XDG_DATA_HOME/footfall)", .text = (place) }

/* `given` may be NULL. */
bool ff_find_data_folder(const char *given, ff_buffer *out, ff_error *error);
/* Makes it if need be, and locks it until the process ends. 409 if another has. */
bool ff_claim_data_folder(const char *data, ff_error *error);
