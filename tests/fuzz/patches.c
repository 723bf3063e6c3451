/* The binary forms that clients and world files hold: map patches, state frames, and a model's anatomy. */
#include "protocol/wire/state.h"
#include "server/import/anatomy.h"
#include "server/refine/versioned_map.h"
#include "tests/fuzz/fuzz.h"

static void read_patch(const uint8_t *data, size_t size) {
  ff_versioned_map map = {0}, copy = {0};
  ff_buffer again = {0};
  if (ff_versioned_map_patch(&map, data, size) && map.map.node_count) {
    ff_versioned_map_diff(&map, (ff_map_mark){0}, &again);
    REQUIRE(ff_versioned_map_patch(&copy, again.bytes, again.size));
    REQUIRE(ff_count_pieces(&copy.map).boxes == ff_count_pieces(&map.map).boxes);
  }
  ff_buffer_free(&again);
  ff_versioned_map_free(&map);
  ff_versioned_map_free(&copy);
}

static void read_state(const uint8_t *data, size_t size) {
  ff_reader reader = ff_reader_of(data, size);
  ff_get_state_head(&reader);
  ff_pose pose = {0};
  for (size_t i = 0; i < size && reader.at < reader.end; i++) pose = ff_get_pose_delta(&reader, pose);
  REQUIRE(reader.at <= reader.end);
}

static void read_anatomy(const uint8_t *data, size_t size) {
  ff_anatomy anatomy;
  if (!ff_anatomy_read(data, size, &anatomy)) return;
  for (size_t i = 0; i < 3 * (size_t)anatomy.triangle_count; i++)
    REQUIRE(anatomy.triangles[i] < anatomy.vertex_count);
  for (uint32_t i = 0; i < anatomy.bone_count; i++) REQUIRE(anatomy.bones[i].parent < (int32_t)i);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  read_patch(data, size);
  read_state(data, size);
  read_anatomy(data, size);
  return 0;
}
