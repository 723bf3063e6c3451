/* Against protocol/wire/vectors.json, which the SDK's tests read too. */
#include <string.h>

#include "protocol/wire/input.h"
#include "protocol/wire/state.h"
#include "server/base/files.h"
#include "server/base/json_read.h"
#include "server/refine/versioned_map.h"
#include "tests/unit/support/testing.h"

static cJSON *vectors;
static uint8_t expected[512], written[512];

#define EACH_VECTOR(name)                                                                                    \
  for (const cJSON *vector = ff_json_get(vectors, name)->child; vector; vector = vector->next)

static size_t read_hex(const cJSON *vector) {
  const char *hex = ff_json_get(vector, "hex")->valuestring;
  size_t size = strlen(hex) / 2;
  for (size_t i = 0; i < size; i++)
    expected[i] = (uint8_t)strtol((char[]){hex[2 * i], hex[2 * i + 1], 0}, NULL, 16);
  return size;
}

static double number(const cJSON *object, const char *name) { return ff_json_get(object, name)->valuedouble; }
static double item(const cJSON *object, const char *name, int index) {
  return cJSON_GetArrayItem(ff_json_get(object, name), index)->valuedouble;
}
static bool flag(const cJSON *object, const char *name) { return cJSON_IsTrue(ff_json_get(object, name)); }
static ff_vec3 vec3(const cJSON *object, const char *name) {
  return ff_v3(item(object, name, 0), item(object, name, 1), item(object, name, 2));
}

static ff_pose pose(const cJSON *json) {
  ff_vec3 at = vec3(json, "at");
  uint8_t flags =
      (flag(json, "grounded") ? FF_POSE_GROUNDED : 0) | (flag(json, "moving") ? FF_POSE_MOVING : 0);
  return (ff_pose){{(int32_t)at.x, (int32_t)at.y, (int32_t)at.z},
                   (uint8_t)number(json, "yaw"),
                   flags,
                   ff_json_get(json, "rotation") ? (uint32_t)number(json, "rotation") : 0};
}

TEST(pose_deltas) {
  EACH_VECTOR("poseDeltas") {
    size_t size = read_hex(vector);
    ff_pose from = pose(ff_json_get(vector, "from")), to = pose(ff_json_get(vector, "to"));
    assert_int_equal(ff_put_pose_delta(written, &from, &to) - written, size);
    assert_memory_equal(written, expected, size);
    ff_reader reader = ff_reader_of(expected, size), short_reader = ff_reader_of(expected, size - 1);
    ff_pose read = ff_get_pose_delta(&reader, from);
    ff_get_pose_delta(&short_reader, from);
    assert_true(ff_pose_equal(&read, &to) && !reader.failed && short_reader.failed);
  }
}

TEST(state_heads) {
  EACH_VECTOR("states") {
    const cJSON *json = ff_json_get(vector, "state"), *you = ff_json_get(json, "you");
    ff_state_head head = {
        (uint32_t)number(json, "tick"),
        (uint32_t)number(json, "ack"),
        {vec3(you, "position"), vec3(you, "velocity"), number(you, "support"), flag(you, "grounded")},
        flag(you, "riding"),
        flag(vector, "hasBodies")};
    ff_reader reader = ff_reader_of(expected, read_hex(vector));
    ff_state_head both[] = {head, ff_get_state_head(&reader)};
    for (int i = 0; i < 2; i++) {
      assert_int_equal(ff_put_state_head(written, &both[i]) - written, FF_STATE_HEAD_SIZE);
      assert_memory_equal(written, expected, FF_STATE_HEAD_SIZE);
    }
  }
}

TEST(inputs) {
  EACH_VECTOR("inputs") {
    const cJSON *json = ff_json_get(vector, "input");
    ff_reader reader = ff_reader_of(expected + 1, read_hex(vector) - 1);
    ff_input input = ff_get_input(&reader);
    assert_true(input.seq == number(json, "seq") && input.ticks == number(json, "ticks"));
    assert_true(input.x == item(json, "move", 0) && input.z == item(json, "move", 1));
    assert_true(input.run == flag(json, "run") && input.jump == flag(json, "jump"));
    assert_near(input.yaw, number(json, "yaw"), 1e-12);
    ff_put_input(written, &input);
    assert_memory_equal(written, expected + 1, FF_INPUT_RECORD_SIZE);
  }
}

TEST(patches) {
  ff_versioned_map map = {0}, empty = {0};
  EACH_VECTOR("patches") {
    ff_map_mark before = ff_versioned_map_mark(&map);
    size_t size = read_hex(vector);
    if (before.version) assert_false(ff_versioned_map_patch(&empty, expected, size));
    assert_true(ff_versioned_map_patch(&map, expected, size));
    assert_true(map.version == number(vector, "version"));
    assert_int_equal(map.map.node_count, cJSON_GetArraySize(ff_json_get(vector, "kinds")));
    for (int i = 0; i < (int)map.map.node_count; i++)
      assert_true(ff_node_kind_of(&map.map.nodes[i]) == item(vector, "kinds", i));
    for (int i = 0; i < 9 * (int)map.map.triangle_count; i++)
      assert_true(map.map.triangles->corner[i / 3][i % 3] == item(vector, "triangles", i));
    ff_buffer again = {0};
    ff_versioned_map_diff(&map, before, &again);
    assert_int_equal(again.size, size);
    assert_memory_equal(again.bytes, expected, size);
    ff_buffer_free(&again);
  }
  ff_versioned_map_free(&map);
}

int main(void) {
  ff_buffer text = {0};
  ff_read_file(SOURCE_DIR "/protocol/wire/vectors.json", &text);
  vectors = cJSON_Parse(text.bytes);
  const struct CMUnitTest tests[] = {cmocka_unit_test(pose_deltas), cmocka_unit_test(state_heads),
                                     cmocka_unit_test(inputs), cmocka_unit_test(patches)};
  int failed = cmocka_run_group_tests(tests, NULL, NULL);
  cJSON_Delete(vectors);
  ff_buffer_free(&text);
  return failed;
}
