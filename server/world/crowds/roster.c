/* The engine keeps pedestrians in the order that suits it. Everything else wants them by crowd and index. */
#include <math.h>
#include <string.h>

#include "server/world/crowds/crowds.h"

enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };
/* A sort key is the crowd's rank among those under way, then the index, then the place. */
enum { PLACE_BITS = 20, RANK_SHIFT = PLACE_BITS + 32 };

static ff_walker walker_at(const ff_world_crowds *crowds, const ff_crowd_events *events, size_t place) {
  if (place < events->arrival_count) return (ff_walker){events->arrivals[place], true};
  return (ff_walker){ff_crowds_pedestrian(crowds->engine, place - events->arrival_count), false};
}

static size_t rank_of(const ff_world_crowds *crowds, uint32_t number) {
  size_t low = 0;
  for (size_t high = crowds->under_way.count - 1; low < high;) {
    size_t middle = (low + high) / 2;
    if (crowds->under_way.items[middle]->number < number)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* A radix sort, which skips the digits that all keys share. Returns whichever array ends up sorted. */
static const uint64_t *sorted(uint64_t *keys, uint64_t *spare, size_t count) {
  uint64_t differing = 0;
  for (size_t i = 0; i < count; i++) differing |= keys[i] ^ keys[0];
  for (int shift = PLACE_BITS; shift < 64; shift += DIGIT_BITS) {
    if (!(differing >> shift & (DIGITS - 1))) continue;
    uint32_t starts[DIGITS + 1] = {0};
    for (size_t i = 0; i < count; i++) starts[(keys[i] >> shift & (DIGITS - 1)) + 1]++;
    for (int digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
    for (size_t i = 0; i < count; i++) spare[starts[keys[i] >> shift & (DIGITS - 1)]++] = keys[i];
    uint64_t *filled = spare;
    spare = keys;
    keys = filled;
  }
  return keys;
}

void ff_call_roll(ff_world_crowds *crowds, const ff_crowd_events *events) {
  size_t count = crowds->engine ? events->arrival_count + ff_crowds_walking(crowds->engine) : 0;
  FF_RESERVE(crowds->order, count + 1);
  FF_RESERVE(crowds->spare, count + 1);
  FF_RESERVE(crowds->roster, count + 1);
  for (size_t rank = 0; rank < crowds->under_way.count; rank++) crowds->under_way.items[rank]->size = 0;
  for (size_t place = 0; place < count; place++) {
    ff_pedestrian person = walker_at(crowds, events, place).person;
    size_t rank = rank_of(crowds, person.crowd);
    crowds->under_way.items[rank]->size++;
    crowds->order.items[place] = (uint64_t)rank << RANK_SHIFT | (uint64_t)person.index << PLACE_BITS | place;
  }
  const uint64_t *keys = sorted(crowds->order.items, crowds->spare.items, count);
  for (size_t i = 0; i < count; i++)
    crowds->roster.items[i] = walker_at(crowds, events, keys[i] % (1U << PLACE_BITS));
  crowds->roster.count = count;
  crowds->revision++;

  for (size_t rank = 0, first = 0; rank < crowds->under_way.count; rank++) {
    ff_crowd *crowd = crowds->under_way.items[rank];
    crowd->first = first;
    first += crowd->size;
    if (crowd->in_engine) crowd->progress = ff_crowds_progress(crowds->engine, crowd->number);
  }
}

double ff_pedestrian_yaw(const ff_pedestrian *person) {
  return atan2f(-person->heading[0], -person->heading[1]);
}

void ff_crowd_track(const ff_world_crowds *crowds, const ff_crowd *crowd, double units_a_metre,
                    bool with_arrived, ff_track *out) {
  FF_RESERVE(*out, crowd->size + 1);
  out->count = 0;
  for (size_t i = crowd->first; i < crowd->first + crowd->size; i++) {
    const ff_walker *walker = &crowds->roster.items[i];
    if (walker->has_arrived && !with_arrived) continue;
    ff_track_point *point = &out->items[out->count++];
    *point = (ff_track_point){.index = walker->person.index};
    for (int axis = 0; axis < 3; axis++) {
      point->at[axis] = (int32_t)lrint(walker->person.position.at[axis] * units_a_metre);
      point->step[axis] = (int32_t)lrint(walker->person.velocity[axis] * FF_CROWD_STEP * units_a_metre);
    }
    /* Trajectories hold no headings. */
    if (!with_arrived) point->yaw = (uint8_t)lrint(ff_pedestrian_yaw(&walker->person) * (256 / (2 * FF_PI)));
  }
}

ff_object_id ff_pedestrian_id(uint32_t crowd, uint32_t index) {
  ff_object_id id;
  snprintf(id.text, sizeof id.text, "c%up%u", crowd, index + 1);
  return id;
}
