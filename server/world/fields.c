#include "server/world/fields.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "server/base/buffer.h"

static ff_buffer listed(const char *const *words, int count) {
  ff_buffer list = {0};
  for (int i = 0; i < count; i++) ff_buffer_printf(&list, "%s%s", i ? ", " : "", words[i]);
  return list;
}

static int index_of(const char *word, const char *const *words, int count) {
  for (int i = 0; word && i < count; i++)
    if (strcmp(words[i], word) == 0) return i;
  return -1;
}

ff_fields ff_fields_of(const cJSON *json, const char *prefix, const char *const *known, ff_error *error) {
  ff_fields fields = {json, prefix, error};
  if (!error->status && !cJSON_IsObject(json)) {
    if (*prefix)
      ff_error_set(error, 422, "`%.*s` must be a JSON object.", (int)strlen(prefix) - 1, prefix);
    else
      ff_error_set(error, 422, "Expected a JSON object.");
  }
  int count = 0;
  while (known && known[count]) count++;
  for (const cJSON *member = known && !error->status ? json->child : NULL; member; member = member->next) {
    if (index_of(member->string, known, count) >= 0) continue;
    ff_buffer names = listed(known, count);
    ff_field_refuse(&fields, member->string, "is not a known field. The fields are: %s.", names.bytes);
    ff_buffer_free(&names);
    break;
  }
  return fields;
}

void ff_field_refuse(const ff_fields *fields, const char *name, const char *format, ...) {
  if (!ff_fields_ok(fields)) return;
  char complaint[400];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(complaint, sizeof complaint, format, arguments);
  va_end(arguments);
  ff_error_set(fields->error, 422, "`%s%.64s` %s", fields->prefix, name, complaint);
}

const cJSON *ff_field(const ff_fields *fields, const char *name) {
  return ff_fields_ok(fields) ? ff_json_get(fields->json, name) : NULL;
}

void ff_field_require(const ff_fields *fields, const char *name) {
  if (!ff_field(fields, name)) ff_field_refuse(fields, name, "is required.");
}

bool ff_field_bool(const ff_fields *fields, const char *name, bool *out) {
  const cJSON *value = ff_field(fields, name);
  if (cJSON_IsBool(value))
    *out = cJSON_IsTrue(value);
  else if (value)
    ff_field_refuse(fields, name, "must be true or false.");
  return cJSON_IsBool(value);
}

static bool is_number_in(const cJSON *value, double low, double high) {
  return cJSON_IsNumber(value) && value->valuedouble >= low && value->valuedouble <= high;
}

bool ff_field_number(const ff_fields *fields, const char *name, double low, double high, double *out) {
  const cJSON *value = ff_field(fields, name);
  if (!value) return false;
  if (is_number_in(value, low, high))
    *out = value->valuedouble;
  else
    ff_field_refuse(fields, name, "must be a number from %g to %g.", low, high);
  return ff_fields_ok(fields);
}

bool ff_field_whole(const ff_fields *fields, const char *name, uint32_t low, uint32_t high, uint32_t *out) {
  const cJSON *value = ff_field(fields, name);
  if (!value) return false;
  if (is_number_in(value, low, high) && value->valuedouble == floor(value->valuedouble))
    *out = (uint32_t)value->valuedouble;
  else
    ff_field_refuse(fields, name, "must be a whole number from %u to %u.", low, high);
  return ff_fields_ok(fields);
}

bool ff_field_numbers(const ff_fields *fields, const char *name, int count, double limit, double *out) {
  const cJSON *value = ff_field(fields, name);
  if (!value) return false;
  const cJSON *item = cJSON_IsArray(value) ? value->child : NULL;
  int read = 0;
  for (; item && read < count && cJSON_IsNumber(item); item = item->next) {
    if (fabs(item->valuedouble) > limit)
      ff_field_refuse(fields, name, "must hold numbers within ±%g.", limit);
    out[read++] = item->valuedouble;
  }
  if (read < count || item) ff_field_refuse(fields, name, "must be an array of %d numbers.", count);
  return ff_fields_ok(fields);
}

bool ff_field_point(const ff_fields *fields, const char *name, double max_coordinate, ff_vec3 *out) {
  if (!ff_field_numbers(fields, name, 3, INFINITY, out->at)) return false;
  if (ff_largest(ff_abs3(*out)) > max_coordinate)
    ff_field_refuse(fields, name,
                    "is past the coordinate limit of ±%g m (--max-coordinate). Move it nearer the origin.",
                    max_coordinate);
  return ff_fields_ok(fields);
}

bool ff_field_text(const ff_fields *fields, const char *name, size_t max_characters, const char **out) {
  const cJSON *value = ff_field(fields, name);
  if (!value) return false;
  const char *text = cJSON_GetStringValue(value);
  size_t characters = 0;
  for (const char *at = text; at && *at; at++) characters += (*at & 0xc0) != 0x80;
  if (text && characters <= max_characters)
    *out = text;
  else
    ff_field_refuse(fields, name, "must be text of at most %zu characters.", max_characters);
  return ff_fields_ok(fields);
}

bool ff_field_choice(const ff_fields *fields, const char *name, const char *const *words, int count,
                     int *out) {
  const cJSON *value = ff_field(fields, name);
  if (!value) return false;
  int index = index_of(cJSON_GetStringValue(value), words, count);
  if (index >= 0) {
    *out = index;
    return true;
  }
  ff_buffer names = listed(words, count);
  ff_field_refuse(fields, name, "must be one of: %s.", names.bytes);
  ff_buffer_free(&names);
  return false;
}

bool ff_field_rotation(const ff_fields *fields, const char *name, ff_quat *out) {
  if (!ff_field_numbers(fields, name, 4, 1e9, out->at)) return false;
  double length = hypot(hypot(out->x, out->y), hypot(out->z, out->w));
  if (length < 1e-6)
    ff_field_refuse(fields, name, "must be a quaternion [x,y,z,w] of length 1; [0,0,0,1] is no turn.");
  /* One that was only rounded is kept as it was given. */
  for (int i = 0; i < 4 && ff_fields_ok(fields) && fabs(length - 1) > 1e-3; i++) out->at[i] /= length;
  return ff_fields_ok(fields);
}

ff_fields ff_fields_in(const ff_fields *outer, const char *name, const char *const *known, char prefix[64]) {
  snprintf(prefix, 64, "%s%s.", outer->prefix, name);
  return ff_fields_of(ff_field(outer, name), prefix, known, outer->error);
}

bool ff_field_optional_text(const ff_fields *fields, const char *name, size_t max_characters,
                            const char **out) {
  const char *text = "";
  if (!cJSON_IsNull(ff_field(fields, name)) && !ff_field_text(fields, name, max_characters, &text))
    return false;
  *out = *text ? text : NULL;
  return true;
}
