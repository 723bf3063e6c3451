/* Text as people's tools save it. */
#pragma once
#include "server/base/buffer.h"
#include "server/import/child/job.h"

/* UTF-8 with no byte-order mark, from that, UTF-16, UTF-32 or Windows-1252. Clean text is not copied. */
ff_bytes ff_decode_text(ff_bytes raw);
/* Takes the next line off `rest`, without its LF, CRLF or CR. False at the end. */
bool ff_next_line(ff_bytes *rest, ff_bytes *line);
/* Takes the next word off `rest`. False if only blanks are left. */
bool ff_next_word(ff_bytes *rest, ff_bytes *word);
/* Without the blanks and line ends around it. */
ff_bytes ff_trim(ff_bytes text);
/* The first two ignore case. */
bool ff_is_word(ff_bytes text, const char *word);
bool ff_starts_with(ff_bytes text, const char *prefix);
const char *ff_find(ff_bytes text, const char *needle);

static inline ff_bytes ff_bytes_of(ff_buffer buffer) { return (ff_bytes){buffer.bytes, buffer.size}; }
static inline ff_bytes ff_bytes_from(ff_bytes text, const char *start) {
  return (ff_bytes){start, text.size - (size_t)(start - text.bytes)};
}
static inline ff_bytes ff_head(ff_bytes text, size_t size) {
  return (ff_bytes){text.bytes, text.size < size ? text.size : size};
}
