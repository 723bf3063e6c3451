#include "server/base/json_write.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/text.h"

static void quote(ff_buffer *out, const char *text) {
  ff_buffer_add(out, "\"", 1);
  size_t size = strlen(text), plain = 0;
  for (size_t at = 0; at < size;) {
    unsigned char c = (unsigned char)text[at];
    size_t length = ff_utf8_length(text + at, size - at);
    if (length && c >= 0x20 && c != '"' && c != '\\') {
      at += length;
      continue;
    }
    ff_buffer_add(out, text + plain, at - plain);
    if (c == '"' || c == '\\')
      ff_buffer_printf(out, "\\%c", c);
    else
      ff_buffer_printf(out, "\\u%04x", length ? c : 0xfffd);
    plain = ++at;
  }
  ff_buffer_add(out, text + plain, size - plain);
  ff_buffer_add(out, "\"", 1);
}

static void begin_value(ff_buffer *out, const char *key) {
  if (out->size && out->bytes[out->size - 1] != '{' && out->bytes[out->size - 1] != '[')
    ff_buffer_add(out, ",", 1);
  if (!key) return;
  quote(out, key);
  ff_buffer_add(out, ":", 1);
}

void ff_json_open(ff_buffer *out, const char *key, char bracket) {
  begin_value(out, key);
  ff_buffer_add(out, &bracket, 1);
}

void ff_json_close(ff_buffer *out, char bracket) { ff_buffer_add(out, &bracket, 1); }

void ff_json_raw(ff_buffer *out, const char *key, const char *json) {
  begin_value(out, key);
  ff_buffer_text(out, json);
}

void ff_json_string(ff_buffer *out, const char *key, const char *text) {
  begin_value(out, key);
  if (text)
    quote(out, text);
  else
    ff_buffer_text(out, "null");
}

/* Most numbers that we send have at most six decimals, and printf is slow. Returns NULL for the others. */
static const char *short_decimal(double value, char *end) {
  double scaled = round(fabs(value) * 1e6);
  if (!(scaled < 1e15) || scaled / 1e6 != fabs(value)) return NULL;
  unsigned long long digits = (unsigned long long)scaled;
  int decimals = 6;
  for (; decimals > 0 && digits % 10 == 0; decimals--) digits /= 10;
  *end = '\0';
  for (int place = 0; digits > 0 || place <= decimals; place++, digits /= 10) {
    if (place == decimals && place > 0) *--end = '.';
    *--end = (char)('0' + digits % 10);
  }
  if (value < 0) *--end = '-';
  return end;
}

void ff_json_number(ff_buffer *out, const char *key, double value) {
  char digits[32];
  const char *text = isfinite(value) ? short_decimal(value, digits + sizeof digits - 1) : "null";
  if (!text) {
    snprintf(digits, sizeof digits, "%.15g", value);
    if (strtod(digits, NULL) != value) snprintf(digits, sizeof digits, "%.17g", value);
    text = digits;
  }
  ff_json_raw(out, key, text);
}

void ff_json_numbers(ff_buffer *out, const char *key, const double *values, size_t count) {
  ff_json_open(out, key, '[');
  for (size_t i = 0; i < count; i++) ff_json_number(out, NULL, values[i]);
  ff_json_close(out, ']');
}

void ff_json_bool(ff_buffer *out, const char *key, bool value) {
  ff_json_raw(out, key, value ? "true" : "false");
}

void ff_json_tree(ff_buffer *out, const char *key, const cJSON *value) {
  if (cJSON_IsObject(value) || cJSON_IsArray(value)) {
    bool named = cJSON_IsObject(value);
    ff_json_open(out, key, named ? '{' : '[');
    for (const cJSON *child = value->child; child; child = child->next)
      ff_json_tree(out, named ? child->string : NULL, child);
    ff_json_close(out, named ? '}' : ']');
  } else if (cJSON_IsNumber(value)) {
    ff_json_number(out, key, value->valuedouble);
  } else if (cJSON_IsBool(value)) {
    ff_json_bool(out, key, cJSON_IsTrue(value));
  } else {
    ff_json_string(out, key, cJSON_GetStringValue(value));
  }
}
