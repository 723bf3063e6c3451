/* Decides when each asset's map is worked on, and swaps the results in between ticks. One worker at a time
 * has an asset: mends that people are waiting for go first, and scouts fill the time between in short shifts.
 */
#pragma once
#include "server/world/object.h"

typedef struct ff_world ff_world;

bool ff_learning_is_on(const ff_world *world);
/* Whether a mend that someone asked for is still to come.  */
bool ff_learning_is_mending(const ff_world *world);
/* After objects or settings change: works out how fine each map must be, and starts scouts. */
void ff_learning_review(ff_world *world);
void ff_learning_request(ff_world *world, ff_asset *asset, const ff_mend_request *request);
/* Clears room for an avatar at `feet`, where the real triangles leave it free, and mends the map around. */
void ff_learning_make_room(ff_world *world, const ff_object *object, ff_vec3 feet);

static inline bool ff_asset_is_settled(const ff_asset *asset) {
  return ff_fineness_covers(asset->settled, asset->wanted);
}

/* The members that say how an object's map stands, into an open JSON object. */
void ff_map_status_write(ff_buffer *out, const ff_world *world, const ff_object *object);
