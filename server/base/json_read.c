#include "server/base/json_read.h"

#include <math.h>
#include <string.h>

#include "server/base/text.h"

static bool check_text(const char *text, size_t size, int max_depth, ff_error *error) {
  int depth = 0;
  bool quoted = false;
  for (size_t at = 0, length; at < size; at += length) {
    char c = text[at];
    length = ff_utf8_length(text + at, size - at);
    if (!length) return FF_FAIL(error, 400, "The JSON is not UTF-8 at byte %zu. Save it as UTF-8.", at);
    if (c == '\0' || (quoted && size - at >= 6 && memcmp(text + at, "\\u0000", 6) == 0))
      return FF_FAIL(error, 400, "The JSON holds a NUL character at byte %zu. Remove it.", at);
    if (quoted && c == '\\' && at + 1 < size && (text[at + 1] == '"' || text[at + 1] == '\\')) length = 2;
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    if (c == ']' || c == '}') depth--;
    if ((c == '[' || c == '{') && ++depth > max_depth)
      return FF_FAIL(error, 422, "The JSON passes the nesting limit of %d levels (--max-nesting).",
                     max_depth);
  }
  return true;
}

static bool all_finite(const cJSON *value) {
  if (cJSON_IsNumber(value)) return isfinite(value->valuedouble);
  for (const cJSON *child = value->child; child; child = child->next)
    if (!all_finite(child)) return false;
  return true;
}

cJSON *ff_json_parse(const char *text, size_t size, int max_depth, ff_error *error) {
  if (size == 0) {
    ff_error_set(error, 400, "Expected JSON, but got nothing.");
    return NULL;
  }
  if (!check_text(text, size, max_depth, error)) return NULL;
  const char *end = text;
  cJSON *value = cJSON_ParseWithLengthOpts(text, size, &end, false);
  while (value && end < text + size && strchr(" \t\r\n", *end)) end++;
  if (!value || end != text + size)
    ff_error_set(error, 400, "This is not valid JSON: reading stopped at byte %td.", end - text);
  else if (!all_finite(value))
    ff_error_set(error, 422, "The JSON holds a number too large to represent. Use finite numbers.");
  else
    return value;
  cJSON_Delete(value);
  return NULL;
}
