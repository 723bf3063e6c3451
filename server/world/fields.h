/* Reads the members of a JSON object. An absent member leaves its output alone. The first wrong one sets a
 * 422 that names it and later reads do nothing, so one check at the end is enough. */
#pragma once
#include "protocol/geometry/vec.h"
#include "server/base/json_read.h"

typedef struct {
  const cJSON *json;
  const char *prefix; /* for messages, such as "refinement." */
  ff_error *error;    /* must start clear */
} ff_fields;

/* `known` ends with NULL; other members are refused. With no `known` they are ignored. */
ff_fields ff_fields_of(const cJSON *json, const char *prefix, const char *const *known, ff_error *error);
/* The members of the member `name`. `prefix` is room for their messages. */
ff_fields ff_fields_in(const ff_fields *outer, const char *name, const char *const *known, char prefix[64]);
static inline bool ff_fields_ok(const ff_fields *fields) { return fields->error->status == 0; }
void ff_field_require(const ff_fields *fields, const char *name);
/* "`name` " and then the complaint. */
void ff_field_refuse(const ff_fields *fields, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Each returns whether it read something. */
const cJSON *ff_field(const ff_fields *fields, const char *name);
bool ff_field_bool(const ff_fields *fields, const char *name, bool *out);
bool ff_field_number(const ff_fields *fields, const char *name, double low, double high, double *out);
bool ff_field_whole(const ff_fields *fields, const char *name, uint32_t low, uint32_t high, uint32_t *out);
bool ff_field_numbers(const ff_fields *fields, const char *name, int count, double limit, double *out);
bool ff_field_point(const ff_fields *fields, const char *name, double max_coordinate, ff_vec3 *out);
bool ff_field_text(const ff_fields *fields, const char *name, size_t max_characters, const char **out);
/* null and "" both give NULL. */
bool ff_field_optional_text(const ff_fields *fields, const char *name, size_t max_characters,
                            const char **out);
/* Refuses a zero, and makes it of length 1. */
bool ff_field_rotation(const ff_fields *fields, const char *name, ff_quat *out);
/* The index of one of `count` words. */
bool ff_field_choice(const ff_fields *fields, const char *name, const char *const *words, int count,
                     int *out);
