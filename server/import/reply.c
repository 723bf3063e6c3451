#include "server/import/reply.h"

#include <math.h>
#include <string.h>

#include "server/base/alloc.h"
#include "server/base/text.h"

enum { GLB_JSON_OFFSET = 20 };

bool ff_import_unit_valid(const char *unit) {
  static const char *const units[] = {"m", "cm", "mm", "in", "ft"};
  for (size_t i = 0; i < FF_COUNT(units); i++)
    if (strcmp(unit, units[i]) == 0) return true;
  return false;
}

bool ff_import_up_valid(const char *up) { return strcmp(up, "y") == 0 || strcmp(up, "z") == 0; }

static bool sentence_valid(const char *text) {
  size_t size = strnlen(text, FF_SENTENCE_SIZE);
  for (size_t i = 0; i < size; i++)
    if ((unsigned char)text[i] < ' ') return false;
  return size > 0 && size < FF_SENTENCE_SIZE && ff_utf8_valid(text, size);
}

bool ff_reply_header_valid(const ff_import_reply *reply, const ff_import_request *request) {
  if (reply->status) return (reply->status == 413 || reply->status == 422) && sentence_valid(reply->detail);
  if (reply->warning_count > FF_MAX_WARNINGS) return false;
  for (uint32_t i = 0; i < reply->warning_count; i++)
    if (!sentence_valid(reply->warnings[i])) return false;
  if (reply->unit[sizeof reply->unit - 1] || reply->up[sizeof reply->up - 1]) return false;
  if (*reply->unit && !ff_import_unit_valid(reply->unit)) return false;
  if (*reply->up && !ff_import_up_valid(reply->up)) return false;
  return reply->glb_size > GLB_JSON_OFFSET && reply->glb_size <= request->max_memory &&
         reply->anatomy_size <= request->max_memory && reply->triangle_count > 0 &&
         reply->triangle_count <= request->max_triangles;
}

/* A "uri" would send every visitor's browser to an address of the file's choosing. Our GLBs hold no free
 * text, so they have no use for that string, nor for the escapes that could disguise it. */
static bool glb_valid(const ff_buffer *glb) {
  uint32_t words[GLB_JSON_OFFSET / 4];
  if (glb->size <= sizeof words) return false;
  memcpy(words, glb->bytes, sizeof words);
  const char *json = glb->bytes + GLB_JSON_OFFSET;
  size_t json_size = words[3];
  if (memcmp(words, "glTF", 4) != 0 || words[1] != 2 || words[2] != glb->size) return false;
  if (memcmp(&words[4], "JSON", 4) != 0 || json_size + 8 > glb->size - GLB_JSON_OFFSET) return false;
  uint32_t binary_size;
  memcpy(&binary_size, json + json_size, 4);
  if (memcmp(json + json_size + 4, "BIN", 4) != 0) return false;
  if (GLB_JSON_OFFSET + json_size + 8 + binary_size != glb->size) return false;
  return !memmem(json, json_size, "\"uri\"", 5) && !memchr(json, '\\', json_size);
}

bool ff_reply_body_valid(const ff_import_result *result, const ff_import_request *request) {
  float limit = (float)request->max_coordinate;
  bool inside = true;
  for (size_t i = 0; i < (size_t)result->triangle_count * 9; i++)
    inside &= fabsf(result->corners[i]) <= limit;
  for (size_t i = 0; i < (size_t)result->anatomy.vertex_count * 3; i++)
    inside &= fabsf(result->anatomy.positions[i]) <= limit;
  return inside && glb_valid(&result->glb);
}
