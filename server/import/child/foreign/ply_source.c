#include "server/import/child/foreign/ply_source.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static ff_bytes take_word(ff_ply *ply) {
  ff_bytes word;
  if (!ff_next_word(&ply->lines.line, &word))
    ff_lines_refuse(&ply->lines, "this line of the header is incomplete");
  return word;
}

static const ff_ply_type *type_named(const ff_ply *ply, ff_bytes name) {
  static const ff_ply_type types[] = {
      {"char", "int8", 1, FF_PLY_SIGNED},   {"uchar", "uint8", 1, FF_PLY_UNSIGNED},
      {"short", "int16", 2, FF_PLY_SIGNED}, {"ushort", "uint16", 2, FF_PLY_UNSIGNED},
      {"int", "int32", 4, FF_PLY_SIGNED},   {"uint", "uint32", 4, FF_PLY_UNSIGNED},
      {"float", "float32", 4, FF_PLY_REAL}, {"double", "float64", 8, FF_PLY_REAL}};
  for (size_t i = 0; i < FF_COUNT(types); i++)
    if (ff_is_word(name, types[i].name) || ff_is_word(name, types[i].alias)) return &types[i];
  ff_lines_refuse(&ply->lines, "\"%.*s\" is not a PLY type", (int)ff_head(name, 40).size, name.bytes);
}

static void read_property(ff_ply *ply) {
  if (!ply->elements.count) ff_lines_refuse(&ply->lines, "a property comes before any element");
  ff_ply_property property = {0};
  ff_bytes type = take_word(ply);
  if (ff_is_word(type, "list")) {
    property.count_type = type_named(ply, take_word(ply));
    type = take_word(ply);
  }
  property.type = type_named(ply, type);
  property.name = take_word(ply);
  FF_PUSH(ply->elements.items[ply->elements.count - 1].properties, property);
}

static void read_element(ff_ply *ply) {
  ff_ply_element element = {.name = take_word(ply)};
  double count = ff_lines_number(&ply->lines, take_word(ply));
  if (count < 0 || count > UINT32_MAX || count != floor(count))
    ff_lines_refuse(&ply->lines, "%g is not a count", count);
  element.count = (size_t)count;
  FF_PUSH(ply->elements, element);
}

static void read_header(ff_ply *ply) {
  ff_bytes keyword, word;
  if (!ff_lines_next(&ply->lines, &keyword) || !ff_is_word(keyword, "ply"))
    ff_refuse("\"%.100s\" is not a PLY: it does not begin with \"ply\". Export it again.", ply->lines.path);
  while (ff_lines_next(&ply->lines, &keyword)) {
    if (ff_is_word(keyword, "end_header")) return;
    if (ff_is_word(keyword, "element")) read_element(ply);
    if (ff_is_word(keyword, "property")) read_property(ply);
    if (ff_is_word(keyword, "format")) ply->big_endian = ff_is_word(take_word(ply), "binary_big_endian");
    if (!ff_is_word(keyword, "comment") || !ff_next_word(&ply->lines.line, &word) ||
        !ff_is_word(word, "TextureFile"))
      continue;
    if (ply->texture.size)
      ff_warn(
          "The PLY has several textures, and only the first is used. To keep all, export it as OBJ or GLB.");
    else
      ply->texture = ff_trim(ply->lines.line);
  }
  ff_refuse("The PLY is truncated: its header has no \"end_header\". Export or download it again.");
}

ff_ply ff_ply_open(const char *path, ff_bytes file) {
  ff_ply ply = {.lines.path = path, .binary = ff_find(ff_head(file, 1024), "format binary") != NULL};
  ply.lines.rest = ply.binary ? file : ff_decode_text(file);
  if (ff_starts_with(ply.lines.rest, "\xef\xbb\xbf")) ply.lines.rest = ff_bytes_from(file, file.bytes + 3);
  read_header(&ply);
  /* Where lines end in a lone CR, an LF after the last one is data. */
  const char *body = ply.lines.rest.bytes;
  if (ply.binary && body[-1] == '\n' && !memchr(file.bytes, '\n', (size_t)(body - 1 - file.bytes)))
    ply.lines.rest = ff_bytes_from(file, body - 1);
  return ply;
}

static _Noreturn void refuse_truncated(void) {
  ff_refuse("The PLY is truncated: it holds less than its header declares. Export or download it again.");
}

static double binary_value(ff_ply *ply, const ff_ply_type *type) {
  ff_bytes *rest = &ply->lines.rest;
  if (rest->size < type->size) refuse_truncated();
  uint64_t bits = 0;
  for (size_t i = 0; i < type->size; i++)
    bits = bits << 8 | (unsigned char)rest->bytes[ply->big_endian ? i : type->size - 1 - i];
  *rest = ff_bytes_from(*rest, rest->bytes + type->size);
  if (type->kind != FF_PLY_REAL) {
    double range = (double)(UINT64_C(1) << 8 * type->size), value = (double)bits;
    return type->kind == FF_PLY_SIGNED && value >= range / 2 ? value - range : value;
  }
  float single;
  double wide;
  memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
  memcpy(&wide, &bits, sizeof wide);
  return type->size == sizeof single ? single : wide;
}

double ff_ply_value(ff_ply *ply, const ff_ply_type *type, bool wanted) {
  if (ply->binary) return binary_value(ply, type);
  ff_bytes word;
  if (!ff_next_word(&ply->lines.line, &word) && !ff_lines_next(&ply->lines, &word)) refuse_truncated();
  return wanted ? ff_lines_number(&ply->lines, word) : 0;
}

void ff_ply_close(ff_ply *ply) {
  for (size_t i = 0; i < ply->elements.count; i++) free(ply->elements.items[i].properties.items);
  free(ply->elements.items);
}
