#include <stdlib.h>
#include <string.h>

#include "server/import/child/colliders.h"
#include "server/import/child/foreign/lines.h"
#include "server/import/child/foreign/prepare.h"

typedef struct {
  const ff_upload *upload;
  ff_lines lines;
  ff_prepared out;
  size_t vertices, triangles;
  bool coloured, in_collider, listed;
  size_t highest_index, highest_line;
} obj;

/* The rest of the line as a name, without any quotes. The caller frees it. */
static char *take_name(ff_bytes line) {
  ff_buffer name = {0};
  ff_buffer_text(&name, "");
  line = ff_trim(line);
  for (size_t i = 0; i < line.size; i++)
    if (line.bytes[i] != '"' && line.bytes[i]) ff_buffer_add(&name, line.bytes + i, 1);
  /* Assimp would take it for a line that goes on. */
  while (name.size && name.bytes[name.size - 1] == '\\') name.bytes[--name.size] = '\0';
  return name.bytes;
}

/* Material names are folded, so that the OBJ and its MTL need not agree in case or accents. */
static void write_named(ff_buffer *out, const char *keyword, ff_bytes line, bool folded) {
  char *name = take_name(line), *key = folded ? ff_path_key(name) : NULL;
  ff_buffer_printf(out, "%s %s\n", keyword, !*name ? "unnamed" : folded ? key : name);
  free(key);
  free(name);
}

static void write_numbers(ff_buffer *out, const char *keyword, const double *values, size_t count) {
  ff_buffer_text(out, keyword);
  for (size_t i = 0; i < count; i++) ff_write_number(out, values[i]);
  ff_buffer_text(out, "\n");
}

/* Assimp skips a vertex that has an unusual count of numbers, which shifts all later indices. */
static void copy_vertex(obj *file) {
  double values[6] = {0};
  size_t count = ff_lines_numbers(&file->lines, values, 6);
  if (count < 3) ff_lines_refuse(&file->lines, "a vertex needs 3 numbers, and this has %zu", count);
  if (!file->vertices++) {
    ff_choose_origin(values, file->out.origin);
    file->coloured = count >= 6;
  }
  for (int axis = 0; axis < 3; axis++) values[axis] -= file->out.origin[axis];
  for (int axis = 0; axis < 3 && file->listed; axis++)
    FF_PUSH(file->out.listing.positions, (float)values[axis]);
  if (count < 6) values[3] = values[4] = values[5] = 1;
  write_numbers(&file->out.rewritten, "v", values, file->coloured ? 6 : 3);
}

/* Exporters write "nan" or "-1.#IND" for the normals and UVs of slivers, which harms nothing. */
static void copy_attribute(obj *file, const char *keyword, size_t count) {
  double values[3] = {0};
  ff_bytes word;
  for (size_t i = 0; i < count && ff_next_word(&file->lines.line, &word); i++) {
    bool undefined = memchr(word.bytes, '#', word.size) || memchr(word.bytes, 'n', word.size) ||
                     memchr(word.bytes, 'N', word.size);
    if (!undefined) values[i] = ff_lines_number(&file->lines, word);
  }
  write_numbers(&file->out.rewritten, keyword, values, count);
}

/* Returns its vertex, counted from 0. */
static uint32_t check_corner(obj *file, ff_bytes word) {
  bool relative = *word.bytes == '-', valid = true;
  size_t index = 0, at = relative;
  for (; at < word.size && word.bytes[at] >= '0' && word.bytes[at] <= '9' && index < UINT32_MAX; at++)
    index = index * 10 + (size_t)(word.bytes[at] - '0');
  if (at < word.size) valid = word.bytes[at] == '/';
  for (; at < word.size; at++)
    valid &= word.bytes[at] >= '-' && word.bytes[at] <= '9' && word.bytes[at] != '.';
  if (!valid || !index || (relative && index > file->vertices))
    ff_lines_refuse(&file->lines, "\"%.*s\" is not the index of a vertex, which are counted from 1",
                    (int)ff_head(word, 40).size, word.bytes);
  if (!relative && index > file->highest_index) {
    file->highest_index = index;
    file->highest_line = file->lines.number;
  }
  return (uint32_t)(relative ? file->vertices - index : index - 1);
}

/* Larger faces may be concave, and are left to Assimp. */
static void list_face(obj *file, const uint32_t vertices[4], size_t corners) {
  file->listed &= corners <= 4;
  for (size_t last = 2; file->listed && last < corners; last++) {
    FF_PUSH(file->out.listing.indices, vertices[0]);
    FF_PUSH(file->out.listing.indices, vertices[last - 1]);
    FF_PUSH(file->out.listing.indices, vertices[last]);
  }
  if (!file->listed) file->out.listing.indices.count = 0;
}

static void copy_face(obj *file) {
  ff_buffer *out = &file->out.rewritten;
  size_t corners = 0, start = out->size;
  uint32_t vertices[4];
  ff_buffer_text(out, "f");
  for (ff_bytes word; ff_next_word(&file->lines.line, &word) && *word.bytes != '#'; corners++) {
    if (*word.bytes == '\\' && !ff_lines_next(&file->lines, &word)) break;
    vertices[corners % 4] = check_corner(file, word);
    ff_buffer_text(out, " ");
    ff_buffer_add(out, word.bytes, word.size);
  }
  ff_buffer_text(out, "\n");
  if (corners < 3 && !ff_trim(file->lines.rest).size)
    ff_lines_refuse(&file->lines, "the file is truncated within a face");
  list_face(file, vertices, corners);
  if (corners < 3) out->size = start;
  file->triangles += corners < 3 ? 0 : corners - 2;
  ff_check_triangles((double)file->triangles);
}

static bool use_library(obj *file, const ff_entry *entry) {
  if (entry) ff_buffer_printf(&file->out.rewritten, "mtllib %s\n", entry->path);
  return entry != NULL;
}

/* The line is one name with spaces in it, or several names; or the files were renamed together. */
static void copy_libraries(obj *file) {
  char *whole = take_name(file->lines.line);
  bool found = use_library(file, ff_upload_find(file->upload, whole));
  for (ff_bytes word, rest = found ? ff_head(file->lines.line, 0) : file->lines.line;
       ff_next_word(&rest, &word);) {
    char *name = take_name(word);
    found |= use_library(file, ff_upload_find(file->upload, name));
    free(name);
  }
  if (!found && !use_library(file, ff_upload_find_as(file->upload, ff_base_name(file->upload->path), "mtl")))
    ff_warn_of_loss(
        "The materials file \"%.150s\" is missing. To keep its colours and textures, upload a ZIP "
        "of the model with its side files.",
        ff_base_name(whole));
  free(whole);
}

/* Assimp mixes up objects that share a name, but not groups, so both become groups. */
static void start_group(obj *file, bool is_object) {
  char *name = take_name(file->lines.line);
  if (is_object) file->in_collider = ff_is_collider_name(name);
  if (is_object || !file->in_collider) write_named(&file->out.rewritten, "g", file->lines.line, false);
  free(name);
}

static void copy_statement(obj *file, ff_bytes keyword) {
  ff_buffer *out = &file->out.rewritten;
  if (ff_is_word(keyword, "v"))
    copy_vertex(file);
  else if (ff_is_word(keyword, "f"))
    copy_face(file);
  else if (ff_is_word(keyword, "vt"))
    copy_attribute(file, "vt", 2);
  else if (ff_is_word(keyword, "vn"))
    copy_attribute(file, "vn", 3);
  else if (ff_is_word(keyword, "o") || ff_is_word(keyword, "g"))
    start_group(file, ff_is_word(keyword, "o"));
  else if (ff_is_word(keyword, "usemtl"))
    write_named(out, "usemtl", file->lines.line, true);
  else if (ff_is_word(keyword, "mtllib"))
    copy_libraries(file);
  else if (ff_is_word(keyword, "surf"))
    ff_warn("The model's free-form surfaces were left out. To keep them, export them as polygons.");
  else if (keyword.size > 1 && strchr("vVfF", *keyword.bytes) && strchr(",;0123456789-", keyword.bytes[1]))
    ff_lines_refuse(&file->lines, "its values must be set apart by spaces, not by commas or semicolons");
}

ff_prepared ff_prepare_obj(const ff_upload *upload) {
  obj file = {.upload = upload,
              .listed = upload->is_patient,
              .lines = {.path = upload->path, .rest = ff_decode_text(upload->model)}};
  for (ff_bytes keyword; ff_lines_next(&file.lines, &keyword);) copy_statement(&file, keyword);
  if (!file.vertices)
    ff_refuse("\"%.100s\" holds no OBJ vertices, so it has no triangles. Export the model again.",
              upload->path);
  file.lines.number = file.highest_line;
  if (file.highest_index > file.vertices)
    ff_lines_refuse(&file.lines, "the vertex index %zu is out of range, as the file has %zu vertices",
                    file.highest_index, file.vertices);
  if (!file.triangles) ff_refuse_no_triangles();
  return file.out;
}

static void copy_property(ff_lines *lines, ff_bytes keyword, ff_buffer *out) {
  static const char *const colours[] = {"Kd", "Ks", "Ke"}, *const scalars[] = {"Ns", "d", "Tr"};
  static const char *const maps[] = {"map_Kd", "map_Ke", "map_d", "norm"};
  double values[3] = {0};
  for (size_t i = 0; i < FF_COUNT(maps); i++)
    if (ff_is_word(keyword, maps[i]) && ff_trim(lines->line).size)
      write_named(out, maps[i], lines->line, false);
  /* Such as "Kd spectral file.rfl", "d -halo 1" or "Ns nan": no reason to refuse a model. */
  for (size_t i = 0; i < lines->line.size && lines->line.bytes[i] != '#'; i++)
    if (lines->line.bytes[i] && strchr("aAiIxX", lines->line.bytes[i])) return;
  for (size_t i = 0; i < FF_COUNT(colours); i++) {
    size_t count = ff_is_word(keyword, colours[i]) ? ff_lines_numbers(lines, values, 3) : 0;
    if (count == 1) values[1] = values[2] = values[0];
    if (count) write_numbers(out, colours[i], values, 3);
  }
  for (size_t i = 0; i < FF_COUNT(scalars); i++)
    if (ff_is_word(keyword, scalars[i]) && ff_lines_numbers(lines, values, 1))
      write_numbers(out, scalars[i], values, 1);
}

ff_bytes ff_prepare_mtl(const char *path, ff_bytes file) {
  ff_lines lines = {.path = path, .rest = ff_decode_text(file)};
  ff_buffer out = {0};
  ff_buffer_text(&out, "# Assimp refuses a file of under 8 bytes\n");
  bool within = false, has_opacity = false;
  for (ff_bytes keyword; ff_lines_next(&lines, &keyword);) {
    lines.commas = lines.points = false; /* colours have no thousands, so a comma is never in doubt */
    if (ff_is_word(keyword, "newmtl")) {
      write_named(&out, "newmtl", lines.line, true);
      within = true;
      has_opacity = false;
    }
    has_opacity |= ff_is_word(keyword, "d");
    /* Exporters disagree on which way Tr runs, so d is believed first. */
    if (within && !(has_opacity && ff_is_word(keyword, "Tr"))) copy_property(&lines, keyword, &out);
  }
  return ff_bytes_of(out);
}
