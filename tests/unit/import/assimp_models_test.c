/* Debian's assimp-testmodels: files from many exporters, and broken ones. */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "server/base/alloc.h"
#include "tests/unit/import/importing.h"

static void one_model_reads_alike_in_every_format(void **state) {
  (void)state;
  need(ASSIMP_MODELS);
  static const struct {
    const char *paths[6];
    uint32_t triangles;
    double bounds[6];
  } models[] = {
      {{"OBJ/WusonOBJ.obj", "PLY/Wuson.ply", "STL/Wuson.stl"}, 3732, {-0.46, 0, -1.62, 0.46, 1.52, 1.62}},
      {{"OBJ/spider.obj", "FBX/spider.fbx"}, 1368, {-92.66, -42.23, -106.69, 57.94, 37.5, 86.69}},
      {{"STL/Spider_ascii.stl", "STL/Spider_binary.stl"}, 1368, {-3.11, -4, -1.65, 3.11, 4, 1.65}},
      {{"Collada/duck.dae", "Collada/duck.zae"}, 4212, {-0.69, 0.1, -0.61, 0.96, 1.64, 0.54}},
      {{"OBJ/concave_polygon.obj", "Collada/ConcavePolygon.dae"}, 64, {-1.15, 1.66, 1.61, -1.15, 3.14, 3.09}},
      {{"PLY/cube.ply", "PLY/cube_binary.ply", "OBJ/cube_with_vertexcolors.obj"}, 12, {0, 0, 0, 1, 1, 1}},
      {{"OBJ/box_UTF16BE.obj", "OBJ/testmixed.obj", "Collada/cube_UTF16LE.dae", "Collada/cube_UTF8BOM.dae",
        "Collada/AsXML.xml", "glTF2/BoxBadNormals-glTF-Binary/BoxBadNormals.glb"},
       12,
       {-0.5, -0.5, -0.5, 0.5, 0.5, 0.5}},
      {{"IFC/AC14-FZK-Haus.ifc"}, 35906, {-3, -1, -13, 15, 6.32, 3}},
      {{"3MF/box.3mf"}, 12, {0, 0, -0.02, 0.01, 0.03, 0}},
  };
  for (size_t i = 0; i < FF_COUNT(models); i++)
    for (size_t k = 0; k < FF_COUNT(models[i].paths) && models[i].paths[k]; k++) {
      char path[256];
      snprintf(path, sizeof path, ASSIMP_MODELS "%s", models[i].paths[k]);
      imported import = run_import(request_for_file(path));
      assert_imported(&import, path, models[i].triangles, models[i].bounds);
    }
}

static void broken_files_are_refused_by_cause(void **state) {
  (void)state;
  need(ASSIMP_MODELS);
  static const char *const files[][3] = {
      {"glTF2/IndexOutOfRange", "IndexOutOfRange.gltf", "out of range"},
      {"glTF2/IndexOutOfRange", "AllIndicesOutOfRange.gltf", "out of range"},
      {"glTF2/MissingBin", "BoxTextured.gltf", "BoxTextured0.bin"},
      {"glTF2/RecursiveNodes", "RecursiveNodes.gltf", "cycle"},
      {"glTF2/TestNoRootNode", "NoScene.gltf", "no triangles"},
      {"glTF2/wrongTypes", "badArray.gltf", "\"primitives\" is not an array"},
      {"glTF2/BoxWithInfinites-glTF-Binary", "BoxWithInfinites.glb", "not finite"},
      {"glTF2/BoxTextured-glTF-techniqueWebGL", "BoxTextured.gltf", "KHR_technique_webgl"},
      {"glTF/BoxTextured-glTF-Binary", "BoxTextured.glb", "version 1"},
      {"invalid", "malformed.obj", "Line 28"},
      {"OBJ", "point_cloud.obj", "no triangles"},
  };
  for (size_t i = 0; i < FF_COUNT(files); i++) {
    char path[256];
    snprintf(path, sizeof path, ASSIMP_MODELS "%s", files[i][0]);
    imported import = run_import(request_for_zip(path, files[i][1]));
    assert_refused(&import, 422, files[i][2]);
  }
}

static void no_invalid_file_crashes_the_importer(void **state) {
  (void)state;
  need(ASSIMP_MODELS);
  glob_t found;
  assert_int_equal(glob(ASSIMP_MODELS "invalid/*", 0, NULL, &found), 0);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    /* Its only fault is a face with no corners. */
    if (strstr(found.gl_pathv[i], "malformed2.obj")) continue;
    imported import = run_import(request_for_file(found.gl_pathv[i]));
    assert_null(strstr(import.error.detail, "crashed"));
    assert_refused(&import, 422, "");
  }
  globfree(&found);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(one_model_reads_alike_in_every_format),
                                     cmocka_unit_test(broken_files_are_refused_by_cause),
                                     cmocka_unit_test(no_invalid_file_crashes_the_importer)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
