#include "tests/unit/import/importing.h"

#include <fcntl.h>
#include <fts.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zip.h>

#include "server/base/files.h"

static ff_import_request request_for(int fd, const char *name) {
  assert_true(fd >= 0);
  return (ff_import_request){.fd = fd,
                             .name = name,
                             .max_unpacked = 1 << 30,
                             .max_triangles = 10000000,
                             .max_coordinate = 16000,
                             .max_memory = UINT64_C(4) << 30,
                             .max_seconds = 120};
}

ff_import_request request_for_bytes(const char *name, const void *bytes, size_t size) {
  ff_import_request request = request_for(memfd_create("upload", MFD_CLOEXEC), name);
  assert_true(ff_write_all(request.fd, bytes, size));
  return request;
}

ff_import_request request_for_file(const char *path) {
  return request_for(open(path, O_RDONLY | O_CLOEXEC), strrchr(path, '/') + 1);
}

static bool is_model(const char *name) {
  const char *dot = strrchr(name, '.');
  return dot && strcasestr(".gltf .glb .obj .dae .fbx .stl .ifc", dot);
}

ff_import_request request_for_zip(const char *folder, const char *model) {
  zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
  zip_t *zip = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
  zip_source_keep(memory);
  FTS *tree = fts_open((char *[]){(char *)folder, NULL}, FTS_LOGICAL, NULL);
  for (FTSENT *file; (file = fts_read(tree));) {
    if (file->fts_info != FTS_F || (is_model(file->fts_name) && strcmp(file->fts_name, model) != 0)) continue;
    zip_int64_t index =
        zip_file_add(zip, file->fts_path + strlen(folder) + 1, zip_source_file(zip, file->fts_path, 0, 0), 0);
    assert_true(index >= 0);
    zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, 1);
  }
  fts_close(tree);
  assert_int_equal(zip_close(zip), 0);

  ff_import_request request = request_for_bytes("model.zip", "", 0);
  char chunk[65536];
  zip_source_open(memory);
  for (zip_int64_t got; (got = zip_source_read(memory, chunk, sizeof chunk)) > 0;)
    assert_true(ff_write_all(request.fd, chunk, (size_t)got));
  zip_source_close(memory);
  zip_source_free(memory);
  return request;
}

imported run_import(ff_import_request request) {
  imported import = {0};
  if (!ff_import(&request, &import.result, &import.error) && !import.error.status) abort();
  close(request.fd);
  return import;
}

void need(const char *path) {
  if (access(path, R_OK) == 0) return;
  print_message("Skipped: %s is absent\n", path);
  skip();
}

void assert_imported(imported *import, const char *label, uint32_t triangles, const double bounds[6]) {
  const ff_import_result *result = &import->result;
  if (import->error.status) fail_msg("%s: %s", label, import->error.detail);
  if (result->triangle_count != triangles) fail_msg("%s has %u triangles", label, result->triangle_count);
  double found[6] = {INFINITY, INFINITY, INFINITY, -INFINITY, -INFINITY, -INFINITY};
  for (size_t i = 0; i < (size_t)triangles * 9; i++) {
    found[i % 3] = fmin(found[i % 3], result->corners[i]);
    found[3 + i % 3] = fmax(found[3 + i % 3], result->corners[i]);
  }
  /* The expected bounds are rounded to centimetres. */
  for (int i = 0; i < 6; i++)
    if (fabs(found[i] - bounds[i]) > 0.0076)
      fail_msg("%s: bound %d is %f, not %f", label, i, found[i], bounds[i]);
  ff_import_result_free(&import->result);
}

void assert_refused(imported *import, int status, const char *words) {
  ff_import_result_free(&import->result);
  if (import->error.status != status || !strstr(import->error.detail, words))
    fail_msg("Expected %d \"%s\", got %d \"%s\"", status, words, import->error.status, import->error.detail);
}
