#include "server/import/child/foreign/xml.h"

#include <string.h>

static bool ends_name(char c) { return (unsigned char)c <= ' ' || c == '/' || c == '>' || c == '='; }

/* Moves `*at` past a name, and returns it without its prefix. */
static ff_bytes take_name(const char **at, const char *end) {
  const char *start = *at;
  for (; *at < end && !ends_name(**at); ++*at)
    if (**at == ':') start = *at + 1;
  return (ff_bytes){start, (size_t)(*at - start)};
}

bool ff_next_tag(ff_bytes *rest, ff_tag *tag) {
  const char *end = rest->bytes + rest->size;
  for (const char *start = rest->bytes;
       (start = memchr(start, '<', (size_t)(end - start))) && end - start > 2;) {
    if (start[1] == '!' || start[1] == '?') {
      start = ff_find(ff_bytes_from(*rest, start), start[2] == '-' ? "-->" : start[2] == '[' ? "]]>" : ">");
      if (!start) break;
      continue;
    }
    tag->opens = start[1] != '/';
    const char *at = start + (tag->opens ? 1 : 2);
    tag->name = take_name(&at, end);
    for (char quote = 0; at < end && (quote || *at != '>'); at++)
      if (quote ? *at == quote : *at == '"' || *at == '\'') quote = (char)(quote ? 0 : *at);
    if (at == end) break;
    tag->closes = !tag->opens || at[-1] == '/';
    tag->whole = (ff_bytes){start, (size_t)(at + 1 - start)};
    *rest = ff_bytes_from(*rest, at + 1);
    return true;
  }
  return false;
}

ff_bytes ff_attribute(const ff_tag *tag, const char *name) {
  const char *end = tag->whole.bytes + tag->whole.size;
  for (const char *at = tag->name.bytes + tag->name.size; at < end;) {
    while (at < end && ends_name(*at)) at++;
    ff_bytes key = take_name(&at, end);
    while (at < end && *at != '"' && *at != '\'') at++;
    const char *close = at < end ? memchr(at + 1, *at, (size_t)(end - at - 1)) : NULL;
    if (!close) break;
    if (ff_is_word(key, name)) return (ff_bytes){at + 1, (size_t)(close - at - 1)};
    at = close + 1;
  }
  return (ff_bytes){0};
}

uint32_t ff_whole_number(ff_bytes value) {
  uint64_t number = 0;
  for (size_t i = 0; i < value.size && value.bytes[i] >= '0' && value.bytes[i] <= '9' && number < UINT32_MAX;
       i++)
    number = number * 10 + (uint64_t)(value.bytes[i] - '0');
  return number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
}
