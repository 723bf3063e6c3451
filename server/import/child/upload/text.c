#include "server/import/child/upload/text.h"

#include <string.h>
#include <utf8proc.h>

#include "server/base/text.h"

typedef struct {
  size_t width; /* of a code unit */
  bool big_endian;
} encoding;

static void add_character(ff_buffer *out, uint32_t code) {
  if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) code = 0xfffd;
  uint8_t *room = (uint8_t *)ff_buffer_room(out, 4);
  ff_buffer_commit(out, (size_t)utf8proc_encode_char((int32_t)code, room));
}

/* Every format here begins in ASCII, so the zero bytes tell the encoding even without a mark. */
static encoding detect(ff_bytes raw) {
  const unsigned char *b = (const unsigned char *)raw.bytes;
  if (raw.size < 4) return (encoding){1, false};
  if (b[0] && !b[2] && !b[3]) return (encoding){4, false};
  if (!b[0] && !b[1] && b[3]) return (encoding){4, true};
  if ((b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1] && !b[3])) return (encoding){2, false};
  if ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1] && !b[2])) return (encoding){2, true};
  return (encoding){1, false};
}

static uint32_t code_unit(const char *bytes, encoding form) {
  uint32_t code = 0;
  for (size_t i = 0; i < form.width; i++)
    code = code << 8 | (unsigned char)bytes[form.big_endian ? i : form.width - 1 - i];
  return code;
}

static ff_bytes from_wide(ff_bytes raw, encoding form) {
  ff_buffer out = {0};
  ff_buffer_text(&out, "");
  for (size_t at = 0; at + form.width <= raw.size; at += form.width) {
    uint32_t code = code_unit(raw.bytes + at, form);
    if (form.width == 2 && code >> 10 == 0x36 && at + 4 <= raw.size) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10 | (code_unit(raw.bytes + at, form) & 0x3ff));
    }
    add_character(&out, code);
  }
  return ff_bytes_of(out);
}

/* Only names and comments can be affected, so a wrong guess of code page moves no vertex. */
static ff_bytes from_windows_1252(ff_bytes raw) {
  static const uint16_t high[32] = {0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                    0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0x8d,   0x17d,  0x8f,
                                    0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                    0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
  ff_buffer out = {0};
  for (size_t at = 0; at < raw.size; at++) {
    unsigned char byte = (unsigned char)raw.bytes[at];
    add_character(&out, byte >> 5 == 4 ? high[byte - 0x80] : byte);
  }
  return ff_bytes_of(out);
}

ff_bytes ff_decode_text(ff_bytes raw) {
  encoding form = detect(raw);
  ff_bytes text = form.width > 1 ? from_wide(raw, form) : raw;
  while (ff_starts_with(text, "\xef\xbb\xbf")) text = ff_bytes_from(text, text.bytes + 3);
  /* Padding, and the end-of-file mark of DOS. */
  while (text.size && (text.bytes[text.size - 1] == '\0' || text.bytes[text.size - 1] == 0x1a)) text.size--;
  return ff_utf8_valid(text.bytes, text.size) ? text : from_windows_1252(text);
}

bool ff_next_line(ff_bytes *rest, ff_bytes *line) {
  if (!rest->size) return false;
  size_t end = 0;
  while (end < rest->size && rest->bytes[end] != '\n' && rest->bytes[end] != '\r') end++;
  *line = ff_head(*rest, end);
  if (end + 1 < rest->size && rest->bytes[end] == '\r' && rest->bytes[end + 1] == '\n') end++;
  *rest = ff_bytes_from(*rest, rest->bytes + end + (end < rest->size));
  return true;
}

/* In bytes. Text pasted from a page or joined from several files has no-break spaces and stray marks. */
static size_t blank_length(const char *at, const char *end) {
  unsigned char first = (unsigned char)*at;
  if (first < 0x80) return first <= ' ';
  if (end - at >= 2 && memcmp(at, "\xc2\xa0", 2) == 0) return 2;
  return end - at >= 3 && memcmp(at, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

static const char *skip_blanks(const char *at, const char *end) {
  for (size_t length; at < end && (length = blank_length(at, end));) at += length;
  return at;
}

bool ff_next_word(ff_bytes *rest, ff_bytes *word) {
  const char *end = rest->bytes + rest->size, *start = skip_blanks(rest->bytes, end), *at = start;
  while (at < end && !blank_length(at, end)) at++;
  *word = (ff_bytes){start, (size_t)(at - start)};
  *rest = ff_bytes_from(*rest, at);
  return word->size > 0;
}

ff_bytes ff_trim(ff_bytes text) {
  text = ff_bytes_from(text, skip_blanks(text.bytes, text.bytes + text.size));
  while (text.size && (unsigned char)text.bytes[text.size - 1] <= ' ') text.size--;
  return text;
}

bool ff_is_word(ff_bytes text, const char *word) {
  return text.size == strlen(word) && ff_starts_with(text, word);
}

bool ff_starts_with(ff_bytes text, const char *prefix) {
  size_t length = strlen(prefix);
  return text.size >= length && strncasecmp(text.bytes, prefix, length) == 0;
}

const char *ff_find(ff_bytes text, const char *needle) {
  return memmem(text.bytes, text.size, needle, strlen(needle));
}
