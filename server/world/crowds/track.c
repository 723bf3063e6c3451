#include "server/world/crowds/track.h"

#include <stdlib.h>

#include "server/crowd/crowd.h"

/* A small change of pace on the level takes one byte: x and z, each from -7 to 7. */
enum { SMALL = 7, LARGE = 0xff };
enum { MOST_BYTES_A_POINT = 7 * FF_VARINT_MAX + 1 };
static const ff_track_point ORIGIN;

/* Wrapping, so that damaged bytes give wrong places and nothing worse. */
static int32_t plus(int32_t a, int32_t b) { return (int32_t)((uint32_t)a + (uint32_t)b); }
static int32_t minus(int32_t a, int32_t b) { return (int32_t)((uint32_t)a - (uint32_t)b); }

void ff_track_follow(const ff_track *before, ff_track *now) {
  for (size_t i = 0, cursor = 0; i < now->count; i++) {
    ff_track_point *point = &now->items[i];
    const ff_track_point *was = ff_track_seek(before, &cursor, point->index);
    for (int axis = 0; axis < 3; axis++) point->step[axis] = was ? minus(point->at[axis], was->at[axis]) : 0;
  }
}

static uint32_t count_missing(const ff_track *of, const ff_track *from) {
  uint32_t missing = 0;
  for (size_t i = 0, cursor = 0; i < of->count; i++)
    missing += !ff_track_seek(from, &cursor, of->items[i].index);
  return missing;
}

static uint8_t *put_change(uint8_t *out, const ff_track_point *was, const ff_track_point *now) {
  int32_t change[3];
  for (int axis = 0; axis < 3; axis++) change[axis] = minus(now->step[axis], was->step[axis]);
  bool is_small = !change[1] && labs(change[0]) <= SMALL && labs(change[2]) <= SMALL;
  *out++ = is_small ? (uint8_t)((change[0] + SMALL) << 4 | (change[2] + SMALL)) : LARGE;
  for (int axis = 0; axis < 3 && !is_small; axis++) out = ff_put_zigzag(out, change[axis]);
  return out;
}

static uint8_t *put_newcomer(uint8_t *out, const ff_track_point *last, const ff_track_point *point) {
  out = ff_put_varint(out, point->index - last->index);
  for (int axis = 0; axis < 3; axis++) out = ff_put_zigzag(out, minus(point->at[axis], last->at[axis]));
  for (int axis = 0; axis < 3; axis++) out = ff_put_zigzag(out, point->step[axis]);
  *out = point->yaw;
  return out + 1;
}

void ff_track_encode(ff_buffer *out, const ff_track *before, const ff_track *now) {
  uint32_t gone = count_missing(before, now), fresh = (uint32_t)(now->count + gone - before->count),
           last_gone = 0;
  uint8_t *start =
      (uint8_t *)ff_buffer_room(out, (2 + gone) * FF_VARINT_MAX + now->count * MOST_BYTES_A_POINT);
  uint8_t *at = ff_put_varint(start, gone);
  for (size_t i = 0, cursor = 0; gone && i < before->count; i++) {
    if (ff_track_seek(now, &cursor, before->items[i].index)) continue;
    at = ff_put_varint(at, before->items[i].index - last_gone);
    last_gone = before->items[i].index;
  }
  for (size_t i = 0, cursor = 0; i < before->count; i++) {
    const ff_track_point *point = ff_track_seek(now, &cursor, before->items[i].index);
    if (point) at = put_change(at, &before->items[i], point);
  }
  at = ff_put_varint(at, fresh);
  const ff_track_point *last = &ORIGIN;
  for (size_t i = 0, cursor = 0; fresh && i < now->count; i++) {
    if (ff_track_seek(before, &cursor, now->items[i].index)) continue;
    at = put_newcomer(at, last, &now->items[i]);
    last = &now->items[i];
  }
  ff_buffer_commit(out, (size_t)(at - start));
}

static bool keep_those_who_stay(ff_reader *reader, const ff_track *before, ff_track *now) {
  uint32_t gone = ff_get_varint(reader), next_gone = gone ? ff_get_varint(reader) : 0;
  FF_RESERVE(*now, before->count + 1);
  now->count = 0;
  for (size_t i = 0; i < before->count; i++) {
    if (!gone || before->items[i].index != next_gone)
      now->items[now->count++] = before->items[i];
    else if (--gone)
      next_gone += ff_get_varint(reader);
  }
  return !gone;
}

static void get_change(ff_reader *reader, ff_track_point *point) {
  uint8_t byte = ff_get_byte(reader);
  int32_t change[3] = {(byte >> 4) - SMALL, 0, (byte & 15) - SMALL};
  for (int axis = 0; axis < 3; axis++) {
    point->step[axis] = plus(point->step[axis], byte == LARGE ? ff_get_zigzag(reader) : change[axis]);
    point->at[axis] = plus(point->at[axis], point->step[axis]);
  }
}

static int by_index(const void *a, const void *b) {
  uint32_t first = ((const ff_track_point *)a)->index, second = ((const ff_track_point *)b)->index;
  return (first > second) - (first < second);
}

bool ff_track_decode(ff_reader *reader, const ff_track *before, ff_track *now) {
  if (!keep_those_who_stay(reader, before, now)) return false;
  for (size_t i = 0; i < now->count; i++) get_change(reader, &now->items[i]);
  uint32_t fresh = ff_get_varint(reader);
  if (fresh + now->count > 2 * (size_t)FF_CROWD_MAX_WALKING) return false;
  bool in_order = true;
  for (ff_track_point point = ORIGIN; fresh && !reader->failed; fresh--) {
    point.index += ff_get_varint(reader);
    for (int axis = 0; axis < 3; axis++) point.at[axis] = plus(point.at[axis], ff_get_zigzag(reader));
    for (int axis = 0; axis < 3; axis++) point.step[axis] = ff_get_zigzag(reader);
    point.yaw = ff_get_byte(reader);
    in_order &= !now->count || point.index > now->items[now->count - 1].index;
    FF_PUSH(*now, point);
  }
  if (!in_order) qsort(now->items, now->count, sizeof *now->items, by_index);
  for (size_t i = 1; !in_order && i < now->count; i++)
    if (now->items[i].index == now->items[i - 1].index) return false;
  return !reader->failed;
}
