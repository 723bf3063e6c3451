/* The counts and bounds that the data's SOURCES.md gives, which were measured with other tools. */
#include <stdio.h>
#include <string.h>

#include "server/base/alloc.h"
#include "tests/unit/import/importing.h"

typedef struct {
  const char *folder; /* to send as a ZIP, or NULL */
  const char *file;
  uint32_t triangles;
  double bounds[6];
  const char *suggest, *warning;
} model;

#define UNIT_CUBE                                                                                            \
  { -0.5, -0.5, -0.5, 0.5, 0.5, 0.5 }
#define UNIT_SQUARE                                                                                          \
  { -0.5, -0.5, 0, 0.5, 0.5, 0 }

static void check(const char *set, const model *models, size_t count) {
  need(set);
  for (const model *at = models; at < models + count; at++) {
    char path[512];
    snprintf(path, sizeof path, "%s/%s", set, at->folder ? at->folder : at->file);
    imported import = run_import(at->folder ? request_for_zip(path, at->file) : request_for_file(path));
    const ff_import_result *result = &import.result;
    if (import.error.status) fail_msg("%s: %s", at->file, import.error.detail);
    assert_string_equal(result->suggest.size ? result->suggest.bytes : "", at->suggest ? at->suggest : "");
    if (!strstr(result->warnings.bytes, at->warning ? at->warning : "[]"))
      fail_msg("%s warns %s", at->file, result->warnings.bytes);
    assert_imported(&import, at->file, at->triangles, at->bounds);
  }
}

static void gltf_features(void **state) {
  (void)state;
  static const model models[] = {
      {.file = "NegativeScaleTest.glb", 7724, {-5.16, -4.45, -0.5, 5.16, 4.45, 0.5}},
      {.file = "OrientationTest.glb", 524, {-5.33, -5.33, -5.33, 5.33, 5.33, 5.33}},
      /* Skinned, as three.js draws it. SOURCES.md gives the box without skinning. */
      {.file = "RecursiveSkeletons.glb", 6384, {-30, 0, -30, 30, 125.1, 30}},
      {.file = "SimpleSparseAccessor.gltf", 12, {0, 0, 0, 6, 4, 0}},
      {.file = "BoxInterleaved.glb", 12, UNIT_CUBE},
      {.file = "TriangleWithoutIndices.gltf", 1, {0, 0, 0, 1, 1, 0}},
      {.file = "BoxMeshopt.glb", 12, UNIT_CUBE},
      {.file = "BoxDraco.glb", 12, UNIT_CUBE},
      {.file = "InstancedAxes.glb", 520, {-0.1, -0.1, -5.1, 6, 1, 1.12}},
      {.folder = "Mesh_PrimitiveMode", "Mesh_PrimitiveMode_04.gltf", 2, UNIT_SQUARE},
      {.folder = "Mesh_PrimitiveMode", "Mesh_PrimitiveMode_05.gltf", 2, UNIT_SQUARE},
      {.folder = "Mesh_PrimitiveMode", "Mesh_PrimitiveMode_06.gltf", 2, UNIT_SQUARE},
      {.folder = "Mesh_PrimitiveMode", "Mesh_PrimitiveMode_11.gltf", 2, UNIT_SQUARE},
      {.folder = "Mesh_PrimitiveMode", "Mesh_PrimitiveMode_12.gltf", 2, UNIT_SQUARE},
  };
  check(SHARED_DATA "gltf-features", models, FF_COUNT(models));
}

static void places_and_props(void **state) {
  (void)state;
  static const model models[] = {
      {.file = "nav_test.obj", 1612, {-28.89, -4.87, -46.3, 62.49, 17.01, 31.05}, NULL, "nav_test.mtl"},
      {.file = "undulating.obj", 5202, {-49.445, -4.05, -49.625, 49.445, 6.81, 49.625}, NULL, "recentred"},
      {.file = "zdm2.glb", 58772, {-33.88, -11.97, -29.29, 43.32, 23.98, 30.31}},
      {.file = "LittlestTokyo.glb",
       141802,
       {-359.11, -211.5, -301.6, 185.95, 222.81, 250.44},
       "{\"unit\":\"cm\"}",
       "unit=cm"},
      {.file = "AC14-FZK-Haus.ifc", 35906, {-3, -1, -13, 15, 6.32, 3}},
      {.folder = "willowgarage", "willowgarage_visual.dae", 13839, {0.02, 0, -44.83, 58.64, 2.84, 3.79}},
      {.folder = "willowgarage", "willowgarage_collision.dae", 13348, {0.02, 0, -44.83, 58.64, 2.84, 0.85}},
      {.folder = "cafe", "cafe.dae", 23834, {-5.09, 0, -12.2, 5.09, 2.87, 12.2}},
      {.folder = "playground", "playground.dae", 3759, {-5.77, -0.01, -3.34, 5.77, 5.98, 3.34}},
      {.folder = "kaykit", "stairs_walled.fbx", 790, {-2.5, 0, 0, 2.5, 4, 4}},
      {.folder = "kaykit", "wall_doorway.fbx", 1068, {-2, 0, -0.5, 2, 4, 0.5}},
      {.file = "props/table_long.fbx", 280, {-1, 0, -2, 1, 1, 2}, NULL, "dungeon_texture.png"},
      {.folder = "props/chair",
       "plastic_monobloc_chair_01_1k.gltf",
       3356,
       {-0.32, 0, -0.34, 0.32, 0.88, 0.29}},
      {.folder = "props/hatchback",
       "hatchback.obj",
       788,
       {-42.14, -92.29, -0.45, 42.14, 65.24, 61.28},
       "{\"unit\":\"in\",\"up\":\"z\"}",
       "up=z"},
      {.folder = "props/tree",
       "scene.gltf",
       778,
       {-842.15, 0, -944.37, 910.26, 2470.55, 851.51},
       "{\"unit\":\"cm\"}",
       "unit=cm"},
      {.file = "props/pliers_binary.stl", 10712, {-1.99, -1.51, -0.6, 3.27, 1.2, 6.63}},
  };
  check(SHARED_DATA "models", models, FF_COUNT(models));
}

static void unit_and_up_say_what_the_file_is_in(void **state) {
  (void)state;
  need(SHARED_DATA "models");
  ff_import_request request = request_for_file(SHARED_DATA "models/playground/meshes/playground.dae");
  request.unit = "in";
  request.up = "z";
  imported import = run_import(request);
  assert_imported(&import, "as declared", 3759, (double[]){-5.77, -0.01, -3.34, 5.77, 5.98, 3.34});
  request = request_for_file(SHARED_DATA "models/playground/meshes/playground.dae");
  request.unit = "cm";
  request.up = "y";
  import = run_import(request);
  assert_imported(&import, "overridden", 3759, (double[]){-2.272, -1.315, -0.004, 2.272, 1.315, 2.354});
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(gltf_features), cmocka_unit_test(places_and_props),
                                     cmocka_unit_test(unit_and_up_say_what_the_file_is_in)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
