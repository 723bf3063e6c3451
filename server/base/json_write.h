/* Writes JSON straight into a buffer. Unlike cJSON's printer it keeps every digit of a double.
 * `key` names the member inside an object and is NULL elsewhere; commas are placed as needed. */
#pragma once
#include <cjson/cJSON.h>
#include <stdbool.h>

#include "server/base/buffer.h"

/* `bracket` is '{' or '[' to open, '}' or ']' to close. */
void ff_json_open(ff_buffer *out, const char *key, char bracket);
void ff_json_close(ff_buffer *out, char bracket);
/* NULL is written as null, and bytes that are not UTF-8 as U+FFFD. */
void ff_json_string(ff_buffer *out, const char *key, const char *text);
void ff_json_number(ff_buffer *out, const char *key, double value);
void ff_json_numbers(ff_buffer *out, const char *key, const double *values, size_t count);
void ff_json_bool(ff_buffer *out, const char *key, bool value);
/* Text that is JSON already. */
void ff_json_raw(ff_buffer *out, const char *key, const char *json);
void ff_json_tree(ff_buffer *out, const char *key, const cJSON *value);
