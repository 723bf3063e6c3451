/* The way to one goal from everywhere in a space, and the places to start from. */
#pragma once
#include "server/crowd/space.h"

#define FF_NO_WAY 1e30f
#define FF_TIGHTEST_START 0.4 /* metres between people: 7.2 a square metre */

typedef struct {
  float distance; /* dearer beside walls */
  int16_t x, z;   /* the unit vector downhill, in 32,000ths */
} ff_bearing;

typedef FF_LIST(ff_spot) ff_spots;

struct ff_crowd_route {
  ff_crowd_spec spec;
  ff_space *space;
  ff_box start, goal; /* the regions, with the heights of the floors that they mean */
  bool start_has_floor, goal_has_floor;
  double cut_off;
  ff_bearing *ways;        /* by cell */
  FF_LIST(ff_vec3) places; /* shuffled, in runs of a group's size */
  ff_crowd_route *older;   /* for those whom a change has left outside this space */
  bool is_in_use;
};

static inline ff_flat ff_bearing_direction(ff_bearing way) {
  return (ff_flat){way.x / 32000.0f, way.z / 32000.0f};
}

static inline bool ff_route_leads_from(const ff_crowd_route *route, ff_spot spot) {
  return spot.cell != FF_NO_CELL && route->ways[spot.cell].distance < FF_NO_WAY;
}

/* Fills `ways`, by fast marching out from the cells of the goal. */
void ff_route_march(ff_crowd_route *route, const ff_spots *goal);
/* Fills `places`, with fewer than the crowd needs if the start is too small. */
void ff_route_place(ff_crowd_route *route);
/* How many must have a place of their own. */
uint32_t ff_places_needed(const ff_crowd_spec *spec);
