#include "server/base/clock.h"
#include "server/base/json_write.h"
#include "server/training/board.h"
#include "server/training/hiding.h"
#include "server/training/trail.h"
#include "server/world/exercises/exercise.h"

void ff_tone_write(ff_buffer *out, const char *key, const ff_tone *tone) {
  ff_json_open(out, key, '{');
  for (int i = 0; i < FF_TONE_TERMS; i++) ff_json_number(out, FF_TONE_TERM_NAMES[i], tone->at[i]);
  ff_json_close(out, '}');
}

void ff_layout_write(ff_buffer *out, const ff_layout *layout, double radius) {
  ff_json_open(out, "targets", '[');
  for (size_t i = 0; i < layout->count; i++) {
    ff_json_open(out, NULL, '{');
    ff_json_string(out, "kind", FF_TARGET_NAMES[layout->items[i].kind]);
    ff_json_numbers(out, "position", layout->items[i].position.at, 3);
    if (radius > 0) ff_json_number(out, "radius", radius);
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
}

static void write_trace(ff_buffer *out, const ff_exercise *exercise) {
  const ff_trace_drill *trace = &exercise->drill.trace;
  ff_json_open(out, "path", '[');
  for (size_t i = 0; i < trace->line->count; i++) ff_json_numbers(out, NULL, trace->line->points[i].at, 3);
  ff_json_close(out, ']');
  ff_json_number(out, "width", trace->width);
  ff_json_number(out, "tolerance", trace->tolerance);
}

static void write_place(ff_buffer *out, const char *key, ff_vec3 origin, ff_vec3 place) {
  ff_json_numbers(out, key, ff_rounded3(ff_add(origin, place)).at, 3);
}

static void write_places(ff_buffer *out, const char *key, ff_vec3 origin, const ff_vec3 *places,
                         size_t count) {
  ff_json_open(out, key, '[');
  for (size_t i = 0; i < count; i++) write_place(out, NULL, origin, places[i]);
  ff_json_close(out, ']');
}

static void write_pegs(ff_buffer *out, const ff_transfer_drill *transfer) {
  ff_vec3 starts[FF_MOST_RINGS];
  ff_json_open(out, "pegs", '[');
  for (int peg = 0; peg < FF_PEGS; peg++) {
    ff_json_open(out, NULL, '{');
    write_place(out, "position", transfer->origin, ff_peg_place(peg));
    ff_json_bool(out, "goal", peg >= FF_MOST_RINGS);
    ff_json_close(out, '}');
    if (peg < FF_MOST_RINGS) starts[peg] = ff_add(ff_peg_place(peg), ff_v3(0, FF_BOARD.height / 2, 0));
  }
  ff_json_close(out, ']');
  ff_json_number(out, "peg_radius", FF_BOARD.peg_radius);
  ff_json_number(out, "peg_height", FF_BOARD.peg_height);
  ff_json_open(out, "piece", '{');
  ff_json_number(out, "inner", FF_BOARD.inner);
  ff_json_number(out, "outer", FF_BOARD.outer);
  ff_json_number(out, "height", FF_BOARD.height);
  ff_json_close(out, '}');
  write_places(out, "starts", transfer->origin, starts, transfer->pieces);
}

static void write_transfer(ff_buffer *out, const ff_exercise *exercise) {
  const ff_transfer_drill *transfer = &exercise->drill.transfer;
  ff_json_numbers(out, "origin", transfer->origin.at, 3);
  ff_json_number(out, "pieces", transfer->pieces);
  ff_json_bool(out, "handover", transfer->handover);
  ff_json_open(out, "board", '{');
  ff_json_numbers(out, "size", FF_BOARD.size, 2);
  write_pegs(out, transfer);
  write_places(out, "ports", transfer->origin, FF_BOARD.ports, FF_DRILL_HANDS);
  write_places(out, "tips", transfer->origin, FF_BOARD.tips, FF_DRILL_HANDS);
  ff_json_numbers(out, "reach", FF_BOARD.reach, 2);
  ff_json_number(out, "cone", FF_BOARD.cone);
  ff_json_number(out, "grasp", FF_BOARD.grasp);
  ff_json_open(out, "camera", '{');
  write_place(out, "position", transfer->origin, FF_BOARD.camera);
  ff_json_numbers(out, "target", transfer->origin.at, 3);
  ff_json_number(out, "fov", FF_BOARD.field_of_view);
  ff_json_close(out, '}');
  ff_json_close(out, '}');
}

static void write_sweep(ff_buffer *out, const ff_exercise *exercise) {
  const ff_sweep_drill *lane = &exercise->drill.sweep;
  size_t mines = ff_count_mines(&exercise->layout);
  ff_json_numbers(out, "origin", lane->origin.at, 3);
  ff_json_numbers(out, "size", lane->size, 2);
  ff_json_number(out, "head", lane->head);
  ff_json_numbers(out, "height", lane->height, 2);
  ff_json_number(out, "speed", lane->speed);
  ff_json_number(out, "radius", lane->radius);
  ff_json_bool(out, "colour", exercise->colour);
  ff_json_open(out, "sound", '{');
  for (int metal = 0; metal < FF_METALS; metal++)
    ff_tone_write(out, FF_TARGET_NAMES[metal], &exercise->tones[metal]);
  ff_json_close(out, '}');
  ff_json_number(out, "mines", (double)mines);
  ff_json_number(out, "clutter", (double)(exercise->layout.count - mines));
  ff_json_bool(out, "shuffle", exercise->shuffle);
}

static void write_palpation(ff_buffer *out, const ff_exercise *exercise) {
  ff_json_string(out, "object", exercise->object ? ff_object_id_of(exercise->object).text : NULL);
  ff_json_number(out, "radius", exercise->drill.palpation.radius);
  ff_json_number(out, "stiffness", exercise->drill.palpation.stiffness);
  ff_json_bool(out, "shuffle", exercise->shuffle);
}

static void write_terms(ff_buffer *out, const ff_exercise *exercise) {
  const ff_aid_strengths *aids = &exercise->aids;
  const ff_drill *drill = &exercise->drill;
  double strengths[] = {aids->wall, aids->guidance, aids->inertia, aids->viscosity, aids->tremor};
  ff_json_number(out, "par", drill->par);
  ff_json_number(out, "limit", drill->limit);
  ff_json_open(out, "aids", '{');
  for (size_t i = 0; i < FF_COUNT(strengths); i++) ff_json_number(out, FF_AID_NAMES[i], strengths[i]);
  ff_json_close(out, '}');
  ff_json_open(out, "pass", '{');
  const ff_measure *measures = FF_MEASURES[drill->kind];
  for (int i = 0; measures[i].name; i++)
    if (measures[i].bound) ff_json_number(out, measures[i].name, drill->pass.at[i]);
  ff_json_close(out, '}');
}

void ff_exercise_write(ff_buffer *out, const ff_exercise *exercise, bool with_secrets) {
  static const char *const DEVICES[FF_DRILL_KINDS] = {"stylus", "instrument", "detector", "stylus"};
  static void (*const WRITERS[FF_DRILL_KINDS])(ff_buffer *, const ff_exercise *) = {
      write_trace, write_transfer, write_sweep, write_palpation};
  ff_drill_kind kind = exercise->drill.kind;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "id", exercise->id.text);
  ff_json_string(out, "kind", FF_DRILL_NAMES[kind]);
  ff_json_string(out, "name", exercise->name);
  ff_json_number(out, "level", exercise->drill.level);
  if (exercise->example) ff_json_string(out, "example", exercise->example->id);
  ff_json_string(out, "created", ff_format_time(exercise->created).text);
  ff_json_string(out, "device", DEVICES[kind]);
  write_terms(out, exercise);
  WRITERS[kind](out, exercise);
  if (with_secrets && kind == FF_DRILL_SWEEP) ff_layout_write(out, &exercise->layout, 0);
  if (with_secrets && kind == FF_DRILL_PALPATION)
    ff_json_numbers(out, "lump", exercise->layout.items[0].position.at, 3);
  ff_json_close(out, '}');
}
