/* How many stood in each square of floor: on average, and at worst. */
#include <math.h>
#include <stdlib.h>

#include "server/api/crowds/reports.h"

enum { MAX_CELLS = 100000, SLOTS = 1 << 18, PEAK_STEPS = 5 * FF_CROWD_FRAME_RATE };
static const double STOREY = 2,
                    STOREY_OFFSET = 0.7; /* so that a floor at a round height is not on a boundary */

typedef struct {
  int32_t x, storey, z;
  uint32_t samples[2]; /* in two spells of PEAK_STEPS, since rows overlap in time: the latest, and the one
                          before */
  uint32_t peak;
  uint64_t total, spell;
  double heights;
} cell;

typedef struct {
  ff_track_filter filter;
  double size;
  uint32_t *slots; /* a cell's place plus one */
  FF_LIST(cell) cells;
  uint64_t steps, first_step, next_step;
} tally;

static void clear_tally(void *state) {
  free(((tally *)state)->slots);
  free(((tally *)state)->cells.items);
}

/* NULL when there are too many. */
static cell *cell_at(tally *t, ff_vec3 place) {
  cell wanted = {.x = (int32_t)floor(place.x / t->size),
                 .storey = (int32_t)floor((place.y + STOREY_OFFSET) / STOREY),
                 .z = (int32_t)floor(place.z / t->size)};
  uint32_t slot = ((uint32_t)wanted.x * 0x9e3779b1U + (uint32_t)wanted.z * 0x85ebca6bU +
                   (uint32_t)wanted.storey * 0xc2b2ae35U) >>
                  14;
  for (; t->slots[slot]; slot = (slot + 1) % SLOTS) {
    cell *found = &t->cells.items[t->slots[slot] - 1];
    if (found->x == wanted.x && found->z == wanted.z && found->storey == wanted.storey) return found;
  }
  if (t->cells.count == MAX_CELLS) return NULL;
  FF_PUSH(t->cells, wanted);
  t->slots[slot] = (uint32_t)t->cells.count;
  return &t->cells.items[t->cells.count - 1];
}

static bool count_frame(ff_call *call, const ff_crowd_moment *moment, const ff_track *track) {
  tally *t = call->state;
  if (!t->steps) t->first_step = moment->step;
  if (moment->step >= t->next_step) {
    t->steps++;
    t->next_step = moment->step + 1;
  }
  uint64_t spell = (moment->step - t->first_step) / PEAK_STEPS;
  for (size_t i = 0; i < track->count; i++) {
    ff_vec3 place = ff_track_place(&track->items[i]);
    cell *c = cell_at(t, place);
    if (!c)
      return FF_FAIL(&call->error, 422, "The crowds cover more than %d cells. Ask for a larger `cell`.",
                     MAX_CELLS);
    if (spell > c->spell) {
      c->samples[1] = spell == c->spell + 1 ? c->samples[0] : 0;
      c->samples[0] = 0;
      c->spell = spell;
    }
    uint32_t samples = ++c->samples[spell < c->spell];
    if (samples > c->peak) c->peak = samples;
    c->total++;
    c->heights += place.y;
  }
  return true;
}

static void read_density(ff_call *call, ff_db *db) {
  tally *t = call->state;
  t->slots = ff_alloc(SLOTS, sizeof *t->slots);
  ff_each_frame(call, db, t->filter, count_frame);
  ff_buffer *out = &call->out;
  double area = t->size * t->size, steps = (double)t->steps;
  ff_json_open(out, NULL, '{');
  ff_json_number(out, "cell", t->size);
  ff_json_number(out, "seconds", steps / FF_CROWD_FRAME_RATE);
  ff_json_open(out, "cells", '[');
  for (const cell *c = t->cells.items; c && c < t->cells.items + t->cells.count; c++) {
    ff_vec3 middle = ff_v3((c->x + 0.5) * t->size, c->heights / (double)c->total, (c->z + 0.5) * t->size);
    ff_json_open(out, NULL, '{');
    ff_json_numbers(out, "position", ff_rounded3(middle).at, 3);
    ff_json_number(out, "mean", ff_rounded((double)c->total / steps / area));
    ff_json_number(out, "peak", ff_rounded(c->peak / fmin(steps, PEAK_STEPS) / area));
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
  ff_json_close(out, '}');
}

void ff_get_density(ff_call *call) {
  tally *t = ff_call_state(call, sizeof *t, clear_tally);
  t->size = ff_query_number(call, "cell", 0.1, 100, 1);
  if (ff_tracks_asked(call, &t->filter)) ff_call_read(call, read_density, NULL);
}
