/* A patient's bytes come from a child that a file may have taken over, or from a stranger's world file. */
#include "server/import/anatomy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/alloc.h"
#include "tests/unit/import/importing.h"

typedef struct {
  ff_anatomy_part parts[3];
  float positions[27];
  uint32_t triangles[9];
} sample;

static sample sound(void) {
  sample made = {.parts = {{.name = "skin", .layer = FF_LAYER_SKIN, .parent = -1},
                           {.name = "femur", .layer = FF_LAYER_BONE, .parent = -1},
                           {.name = "tibia", .layer = FF_LAYER_BONE, .joint = {0, 0.5F, 0}}},
                 .triangles = {0, 1, 2, 3, 4, 5, 6, 7, 8}};
  for (uint32_t i = 0; i < 3; i++) {
    made.parts[i].first_vertex = 3 * i;
    made.parts[i].vertex_count = 3;
    made.parts[i].first_triangle = i;
    made.parts[i].triangle_count = 1;
  }
  return made;
}

static ff_buffer bytes_of(const sample *from) {
  ff_buffer bytes = {0};
  ff_anatomy_write(&(ff_anatomy){.vertex_count = 9,
                                 .positions = from->positions,
                                 .part_count = 3,
                                 .bone_count = 2,
                                 .triangle_count = 3,
                                 .parts = from->parts,
                                 .triangles = from->triangles},
                   &bytes);
  return bytes;
}

static void what_was_written_is_read_and_no_part_of_it(void **state) {
  (void)state;
  sample original = sound();
  ff_buffer bytes = bytes_of(&original);
  ff_anatomy read;
  assert_true(ff_anatomy_read(bytes.bytes, bytes.size, &read));
  assert_int_equal(read.kind, FF_ANATOMY_PATIENT);
  assert_memory_equal(read.bones, original.parts + 1, 2 * sizeof *read.bones);
  assert_memory_equal(read.triangles, original.triangles, sizeof original.triangles);
  for (size_t size = 1; size < bytes.size; size++) {
    void *start = ff_memdup(bytes.bytes, size);
    assert_false(ff_anatomy_read(start, size, &read));
    free(start);
  }
  ff_buffer_free(&bytes);
}

static void each_broken_promise_is_noticed(void **state) {
  (void)state;
  sample spoilt[9];
  for (size_t i = 0; i < FF_COUNT(spoilt); i++) spoilt[i] = sound();
  spoilt[0].triangles[3] = 2;
  spoilt[1].triangles[8] = 9;
  spoilt[2].positions[26] = NAN;
  spoilt[3].parts[1].parent = 1;
  spoilt[4].parts[2].joint[0] = INFINITY;
  spoilt[5].parts[2].vertex_count = UINT32_MAX;
  spoilt[6].parts[0].layer = FF_LAYER_BONE;
  memcpy(spoilt[7].parts[2].name, "femur", sizeof "femur");
  memset(spoilt[8].parts[2].name, 'a', FF_ANATOMY_NAME_SIZE);
  for (size_t i = 0; i < FF_COUNT(spoilt); i++) {
    ff_buffer bytes = bytes_of(&spoilt[i]);
    assert_false(ff_anatomy_read(bytes.bytes, bytes.size, &(ff_anatomy){0}));
    ff_buffer_free(&bytes);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(what_was_written_is_read_and_no_part_of_it),
                                     cmocka_unit_test(each_broken_promise_is_noticed)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
