#include "server/tissue/encoder.h"

#include <stdlib.h>

/* Quanta to a cell. Sums of differences must fit 32 bits as far as a body can travel. */
static const double QUANTA = 128, FARTHEST = 1e9;
/* More than a half, so that a value on the edge between two does not flicker. */
static const double DEAD_BAND = 0.9;

ff_tissue_encoder ff_tissue_encoder_new(const ff_tissue_model *model) {
  ff_tissue_encoder e = {.points = ff_alloc(model->point_count, sizeof(uint32_t)),
                         .numbers = ff_alloc(model->point_count, sizeof(uint32_t)),
                         .quantum = ff_tissue_grain(model) / QUANTA};
  for (size_t i = 0; i < 8 * model->vertices.count; i++)
    e.numbers[model->cells[model->vertices.items[i / 8].cell].corners[i % 8]] = true;
  for (uint32_t i = model->point_count; i-- > model->levels[0].end_point;)
    if (e.numbers[i]) e.numbers[model->points[i].parents[0]] = e.numbers[model->points[i].parents[1]] = true;
  for (uint32_t i = 0; i < model->point_count; i++) {
    e.numbers[i] = e.numbers[i] ? e.count : FF_NO_POINT;
    if (e.numbers[i] != FF_NO_POINT) e.points[e.count++] = i;
    if (i < model->levels[0].end_point) e.roots = e.count;
  }
  e.differences = ff_alloc(e.count, sizeof *e.differences);
  e.decoded = ff_alloc(e.count, sizeof *e.decoded);
  return e;
}

void ff_tissue_encoder_free(ff_tissue_encoder *encoder) {
  free(encoder->points);
  free(encoder->numbers);
  free(encoder->differences);
  free(encoder->decoded);
  *encoder = (ff_tissue_encoder){0};
}

/* `next` is the first point that has not been told or skipped. */
static void tell(ff_tissue_changes *out, uint32_t *next, uint32_t point,
                 const int32_t changes[FF_TISSUE_CHANNELS]) {
  int32_t mask = 0;
  for (int k = 0; k < FF_TISSUE_CHANNELS; k++) mask |= (changes[k] != 0) << k;
  if (!mask) return;
  out->items[out->count++] = (int32_t)(point - *next) << FF_TISSUE_CHANNELS | mask;
  for (int k = 0; k < FF_TISSUE_CHANNELS; k++)
    if (changes[k]) out->items[out->count++] = changes[k];
  *next = point + 1;
}

void ff_tissue_encode(ff_tissue_encoder *e, const ff_tissue_model *model, const ff_tissue_view *view,
                      ff_tissue_changes *out) {
  FF_RESERVE(*out, (size_t)e->count * (1 + FF_TISSUE_CHANNELS));
  out->count = 0;
  for (uint32_t i = 0, next = 0; i < e->count; i++) {
    uint32_t point = e->points[i];
    const uint32_t *parents = model->points[point].parents;
    ff_vec3 moved = ff_scale(ff_add(view->shift, ff_unpack(view->moved[point])), 1 / e->quantum);
    double wanted[] = {moved.x, moved.y, moved.z, view->shading[point][0] / FF_STRAIN_QUANTUM,
                       view->shading[point][1] / FF_LEVEL_QUANTUM};
    int32_t changes[FF_TISSUE_CHANNELS] = {0};
    for (int k = 0; k < FF_TISSUE_CHANNELS; k++) {
      double mean = i < e->roots
                        ? 0
                        : (e->decoded[e->numbers[parents[0]]][k] + e->decoded[e->numbers[parents[1]]][k]) / 2;
      double difference = ff_clamp(wanted[k] - mean, -FARTHEST, FARTHEST);
      if (ff_abs(difference - e->differences[i][k]) > DEAD_BAND)
        changes[k] = (int32_t)lrint(difference) - e->differences[i][k];
      e->differences[i][k] += changes[k];
      e->decoded[i][k] = mean + e->differences[i][k];
    }
    tell(out, &next, i, changes);
  }
}

void ff_tissue_encode_whole(const ff_tissue_encoder *e, ff_tissue_changes *out) {
  FF_RESERVE(*out, (size_t)e->count * (1 + FF_TISSUE_CHANNELS));
  out->count = 0;
  for (uint32_t i = 0, next = 0; i < e->count; i++) tell(out, &next, i, e->differences[i]);
}
