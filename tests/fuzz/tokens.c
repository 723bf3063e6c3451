#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "server/base/alloc.h"
#include "tests/fuzz/fuzz.h"

static const char *const NUMBERS[] = {"0",          "1",           "-1",
                                      "2",          "3",           "4",
                                      "7",          "-0",          "0.5",
                                      "0.001",      "1e-9",        "1e-45",
                                      "1e-320",     "255",         "256",
                                      "1000",       "15999",       "65535",
                                      "65536",      "1e6",         "2147483647",
                                      "2147483648", "-2147483649", "4294967295",
                                      "4294967296", "1e15",        "9223372036854775807",
                                      "1e30",       "-1e30",       "3.5e38",
                                      "1e308"};
static const char *const VALUES[] = {"null", "true",    "[]",        "{}",         "\"\"",
                                     "[[]]", "[0,0,0]", "[0,0,0,0]", "\"../é\\n\""};

typedef struct {
  size_t start, end;
} span;

static bool is_numeric(uint8_t c) { return isdigit(c) || c == '-' || c == '.'; }

static bool is_wordy(uint8_t c) { return isalnum(c) || c == '_' || c == '-' || c == '.'; }

static span word_near(const uint8_t *text, size_t size, size_t at, bool numeric) {
  for (size_t tried = 0; tried < size; tried++, at = (at + 1) % size) {
    if (!is_wordy(text[at]) || (at && is_wordy(text[at - 1])) || is_numeric(text[at]) != numeric) continue;
    span word = {at, at};
    while (word.end < size && is_wordy(text[word.end])) word.end++;
    return word;
  }
  return (span){0, 0};
}

/* From a comma or a line's end to the next at the same depth: a member, an item or a line. */
static span part_near(const uint8_t *text, size_t size, size_t at) {
  while (at < size && text[at] != ',' && text[at] != '\n') at++;
  span part = {at, at + (at < size)};
  for (int depth = 0; part.end < size; part.end++) {
    uint8_t c = text[part.end];
    depth += (c == '[' || c == '{') - (c == ']' || c == '}');
    if (depth < 0 || (!depth && c == text[at])) break;
  }
  return part;
}

static size_t replace(uint8_t *text, size_t size, size_t room, span old, const void *bytes, size_t length) {
  size_t new_size = size - (old.end - old.start) + length;
  if (new_size > room) return size;
  void *copy = ff_memdup(bytes, length);
  memmove(text + old.start + length, text + old.end, size - old.end);
  memcpy(text + old.start, copy, length);
  free(copy);
  return new_size;
}

size_t mutate_token(uint8_t *text, size_t size, size_t room, unsigned seed) {
  if (!size) return 0;
  size_t here = (size_t)rand_r(&seed) % size, there = (size_t)rand_r(&seed) % size,
         pick = (size_t)rand_r(&seed);
  int kind = rand_r(&seed) % 8;
  if (kind < 4) {
    const char *value = kind ? NUMBERS[pick % FF_COUNT(NUMBERS)] : VALUES[pick % FF_COUNT(VALUES)];
    return replace(text, size, room, word_near(text, size, here, true), value, strlen(value));
  }
  if (kind < 6) {
    span other = word_near(text, size, there, kind == 4);
    return replace(text, size, room, word_near(text, size, here, kind == 4), text + other.start,
                   other.end - other.start);
  }
  span part = part_near(text, size, here);
  if (kind == 6) return replace(text, size, room, part, "", 0);
  return replace(text, size, room, (span){part.end, part.end}, text + part.start, part.end - part.start);
}
