/* The server's checks on what the child sends. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "server/import/reply.h"

#include <cmocka.h>

static const ff_import_request request = {.max_triangles = 10, .max_coordinate = 100, .max_memory = 1000};

#define HEADER_VALID(...) ff_reply_header_valid(&(ff_import_reply){__VA_ARGS__}, &request)
#define SIZES .glb_size = 100, .triangle_count = 10

static void headers(void **state) {
  (void)state;
  assert_true(
      HEADER_VALID(SIZES, .unit = "mm", .up = "z", .warning_count = 1, .warnings = {"Mind the gap."}));
  assert_true(HEADER_VALID(.status = 422, .detail = "Bad."));
  assert_false(HEADER_VALID(.status = 200, .detail = "Fine."));
  assert_false(HEADER_VALID(.status = 422, .detail = "Two\r\nlines."));
  assert_false(HEADER_VALID(.status = 422, .detail = "\xff"));
  assert_false(HEADER_VALID(.glb_size = 100, .triangle_count = 11));
  assert_false(HEADER_VALID(.glb_size = 100, .triangle_count = 0));
  assert_false(HEADER_VALID(.glb_size = 1001, .triangle_count = 1));
  assert_false(HEADER_VALID(SIZES, .warning_count = FF_MAX_WARNINGS + 1));
  assert_false(HEADER_VALID(SIZES, .unit = "km"));
  assert_false(HEADER_VALID(SIZES, .up = {'z', 'z', 'z', 'z'}));
  ff_import_reply unterminated = {.status = 422};
  memset(unterminated.detail, 'a', sizeof unterminated.detail);
  assert_false(ff_reply_header_valid(&unterminated, &request));
}

static bool body_valid(const char *json, uint32_t claimed_excess, float corner) {
  uint32_t size = (uint32_t)strlen(json);
  ff_import_result result = {.corners = (float[9]){[8] = corner}, .triangle_count = 1};
  ff_buffer_text(&result.glb, "glTF");
  ff_buffer_add(&result.glb, (uint32_t[]){2, 28 + size, size + claimed_excess}, 12);
  ff_buffer_printf(&result.glb, "JSON%s", json);
  ff_buffer_add(&result.glb, "\0\0\0\0BIN", 8);
  bool valid = ff_reply_body_valid(&result, &request);
  ff_buffer_free(&result.glb);
  return valid;
}

static void bodies(void **state) {
  (void)state;
  assert_true(body_valid("{}", 0, -100));
  assert_false(body_valid("{}", 0, 101));
  assert_false(body_valid("{}", 0, NAN));
  assert_false(body_valid("{}", 4, 0));
  assert_false(body_valid("{\"images\":[{\"uri\":\"elsewhere.png\"}]}", 0, 0));
  assert_false(body_valid("{\"images\":[{\"\\u0075ri\":\"elsewhere.png\"}]}", 0, 0));
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(headers), cmocka_unit_test(bodies)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
