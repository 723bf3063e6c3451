#include "server/world/crowds/track.h"

#include <string.h>

#include "tests/unit/support/testing.h"

enum { PEOPLE = 60, FRAMES = 200 };

/* People come and go in any order, and mostly keep their pace. */
static void next_frame(uint64_t *seed, const ff_track *before, ff_track *now) {
  now->count = 0;
  size_t cursor = 0;
  for (uint32_t index = 0; index < 1000 * PEOPLE; index += 1000) {
    const ff_track_point *was = ff_track_seek(before, &cursor, index);
    if ((uniform(seed, 0, 1) < 0.1) == (was != NULL)) continue;
    ff_track_point point =
        was ? *was : (ff_track_point){.index = index, .yaw = (uint8_t)uniform(seed, 0, 256)};
    for (int axis = 0; axis < 3; axis++)
      point.at[axis] += was ? was->step[axis] + (int32_t)(uniform(seed, -9, 9) / (axis == 1 ? 8 : 1))
                            : (int32_t)uniform(seed, -16e6, 16e6);
    FF_PUSH(*now, point);
  }
  ff_track_follow(before, now);
}

static void assert_decodes(const ff_track *before, const ff_track *now, ff_buffer *bytes, ff_track *decoded) {
  ff_buffer_clear(bytes);
  ff_track_encode(bytes, before, now);
  ff_reader reader = ff_reader_of(bytes->bytes, bytes->size);
  assert_true(ff_track_decode(&reader, before, decoded) && reader.at == reader.end);
  assert_int_equal(decoded->count, now->count);
  for (size_t i = 0; i < now->count; i++)
    assert_memory_equal(&decoded->items[i], &now->items[i], offsetof(ff_track_point, yaw) + 1);
}

TEST(frames_come_back_exactly_and_damage_is_survived) {
  uint64_t seed = 1;
  ff_track before = {0}, now = {0}, decoded = {0};
  ff_buffer bytes = {0};
  for (int frame = 0; frame < FRAMES; frame++) {
    next_frame(&seed, &before, &now);
    assert_decodes(&(ff_track){0}, &now, &bytes, &decoded);
    assert_decodes(&before, &now, &bytes, &decoded);

    ff_reader cut = ff_reader_of(bytes.bytes, bytes.size - 1), bent = ff_reader_of(bytes.bytes, bytes.size);
    assert_false(ff_track_decode(&cut, &before, &decoded));
    bytes.bytes[(size_t)uniform(&seed, 0, (double)bytes.size)] = (char)(int)uniform(&seed, -128, 128);
    if (ff_track_decode(&bent, &before, &decoded))
      for (size_t i = 1; i < decoded.count; i++)
        assert_true(decoded.items[i - 1].index < decoded.items[i].index);
    ff_track_swap(&before, &now);
  }
  free(before.items);
  free(now.items);
  free(decoded.items);
  ff_buffer_free(&bytes);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(frames_come_back_exactly_and_damage_is_survived)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
