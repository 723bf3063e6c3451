#include "server/api/query.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/text.h"

enum { DEFAULT_PAGE = 1000, LARGEST_PAGE = 10000 };

bool ff_percent_decode(char *text, bool plus_is_space) {
  size_t length = 0;
  for (const char *at = text; *at; at++, length++) {
    if (*at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
      text[length] = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
      at += 2;
    } else {
      text[length] = (char)(*at == '+' && plus_is_space ? ' ' : *at);
    }
  }
  text[length] = '\0';
  return strlen(text) == length && ff_utf8_valid(text, length);
}

void ff_query_parse(ff_call *call, char *text) {
  for (char *value; (value = strsep(&text, "&"));) {
    char *name = strsep(&value, "=");
    if (!ff_percent_decode(name, true) || (value && !ff_percent_decode(value, true)))
      ff_error_set(&call->error, 400,
                   "The query parameter `%.40s` is not UTF-8 text. Percent-encode it as UTF-8.", name);
    FF_PUSH(call->query, (ff_parameter){name, value ? value : ""});
  }
}

const char *ff_query(const ff_call *call, const char *name) {
  for (size_t i = 0; i < call->query.count; i++)
    if (strcmp(call->query.items[i].name, name) == 0) return call->query.items[i].value;
  return NULL;
}

void ff_query_refuse(ff_call *call, const char *name, const char *expected) {
  if (!call->error.status)
    ff_error_set(&call->error, 422, "The query parameter `%s` must be %s.", name, expected);
}

double ff_query_number(ff_call *call, const char *name, double low, double high, double otherwise) {
  const char *text = ff_query(call, name);
  if (!text) return otherwise;
  char *end, expected[80];
  double value = strtod(text, &end);
  if (*text && !*end && value >= low && value <= high) return value;
  snprintf(expected, sizeof expected, "a number from %g to %g", low, high);
  ff_query_refuse(call, name, expected);
  return otherwise;
}

uint64_t ff_query_whole(ff_call *call, const char *name, uint64_t low, uint64_t high, uint64_t otherwise) {
  const char *text = ff_query(call, name);
  if (!text) return otherwise;
  char *end, expected[80];
  uint64_t value = strtoull(text, &end, 10);
  if (isdigit((unsigned char)*text) && !*end && value >= low && value <= high) return value;
  snprintf(expected, sizeof expected, "a whole number from %" PRIu64 " to %" PRIu64, low, high);
  ff_query_refuse(call, name, strcmp(name, "cursor") == 0 ? "the `next` of an earlier page" : expected);
  return otherwise;
}

int ff_query_choice(ff_call *call, const char *name, const char *words, int otherwise) {
  const char *text = ff_query(call, name);
  if (!text) return otherwise;
  const char *word = words;
  for (int index = 0; *word; index++) {
    size_t length = strcspn(word, "|");
    if (strlen(text) == length && strncmp(word, text, length) == 0) return index;
    word += length + (word[length] == '|');
  }
  char expected[120];
  snprintf(expected, sizeof expected, "one of %s", words);
  ff_query_refuse(call, name, expected);
  return otherwise;
}

ff_page ff_page_asked(ff_call *call) {
  const char *cursor = ff_query(call, "cursor");
  return (ff_page){ff_query_whole(call, "limit", 1, LARGEST_PAGE, DEFAULT_PAGE),
                   cursor && *cursor ? ff_query_whole(call, "cursor", 0, INT64_MAX, 0) : 0};
}

void ff_page_open(ff_call *call) {
  ff_json_open(&call->out, NULL, '{');
  ff_json_open(&call->out, "items", '[');
}

void ff_page_close(ff_call *call, uint64_t next) {
  char cursor[24];
  snprintf(cursor, sizeof cursor, "%" PRIu64, next);
  ff_json_close(&call->out, ']');
  ff_json_string(&call->out, "next", next ? cursor : NULL);
  ff_json_close(&call->out, '}');
}

void ff_page_write(ff_call *call, ff_page page, size_t count,
                   void (*write)(ff_call *call, const void *items, size_t index), const void *items) {
  ff_page_open(call);
  size_t index = page.cursor;
  for (; index < count && index - page.cursor < page.limit; index++) write(call, items, index);
  ff_page_close(call, index < count ? index : 0);
}
