/* cJSON's parser, closed against what it lets through. */
#pragma once
#include <cjson/cJSON.h>
#include <stddef.h>

#include "server/base/error.h"

/* Refuses invalid UTF-8, NULs and trailing bytes (400), and numbers that overflow or nesting past
 * `max_depth` (422). Skips a byte-order mark. */
cJSON *ff_json_parse(const char *text, size_t size, int max_depth, ff_error *error);

/* A member by its exact name; NULL if it is absent or `object` is no object. */
static inline cJSON *ff_json_get(const cJSON *object, const char *name) {
  return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, name) : NULL;
}
