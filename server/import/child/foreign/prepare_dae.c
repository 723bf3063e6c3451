#include <ctype.h>
#include <string.h>

#include "server/import/child/foreign/prepare.h"
#include "server/import/child/foreign/xml.h"

static void add_with_decimal_points(ff_buffer *out, ff_bytes text) {
  ff_buffer_add(out, text.bytes, text.size);
  for (char *at = out->bytes + out->size - text.size; (at = strchr(at, ',')); at++)
    if (at > out->bytes && isdigit((unsigned char)at[-1]) && isdigit((unsigned char)at[1])) *at = '.';
}

static bool holds_numbers(const ff_tag *tag) {
  static const char *const names[] = {"float_array", "matrix", "translate", "rotate",
                                      "scale",       "color",  "float"};
  for (size_t i = 0; i < FF_COUNT(names) && tag->opens; i++)
    if (ff_is_word(tag->name, names[i])) return true;
  return false;
}

/* Drops the blanks around values, which Assimp cannot skip, and the declaration of an encoding that the text
 * no longer has. */
ff_prepared ff_prepare_dae(const ff_upload *upload) {
  ff_bytes rest = ff_decode_text(upload->model);
  ff_prepared out = {0};
  ff_tag previous = {0};
  for (ff_tag tag; ff_next_tag(&rest, &tag); previous = tag) {
    const char *start = previous.whole.size ? previous.whole.bytes + previous.whole.size : tag.whole.bytes;
    ff_bytes text = ff_trim((ff_bytes){start, (size_t)(tag.whole.bytes - start)});
    if (holds_numbers(&previous))
      add_with_decimal_points(&out.rewritten, text);
    else
      ff_buffer_add(&out.rewritten, text.bytes, text.size);
    if (ff_is_word(tag.name, "unit"))
      add_with_decimal_points(&out.rewritten, tag.whole);
    else
      ff_buffer_add(&out.rewritten, tag.whole.bytes, tag.whole.size);
  }
  if (!previous.closes || !ff_is_word(previous.name, "COLLADA"))
    ff_refuse(
        "\"%.100s\" is truncated or is no DAE: it does not end with </COLLADA>. Export or download it again.",
        upload->path);
  ff_check_copies(ff_bytes_of(out.rewritten));
  return out;
}
