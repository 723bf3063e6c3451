#include <string.h>

#include "server/import/child/foreign/lines.h"
#include "server/import/child/foreign/prepare.h"

enum { COUNT_OFFSET = 80, HEADER_SIZE = 84, FACET_SIZE = 50 };

typedef struct {
  ff_lines lines;
  ff_prepared out;
  uint32_t facets;
  size_t corners;
  float facet[4][3]; /* a normal, left empty, and the corners */
} text_stl;

/* Some exporters put a whole file on one line, and others one number. */
static bool next_word(ff_lines *lines, ff_bytes *word) {
  return ff_next_word(&lines->line, word) || ff_lines_next(lines, word);
}

static void read_corner(text_stl *file) {
  double point[3];
  for (int axis = 0; axis < 3; axis++) {
    ff_bytes word;
    if (!next_word(&file->lines, &word))
      ff_lines_refuse(&file->lines, "the file is truncated within a vertex");
    point[axis] = ff_lines_number(&file->lines, word);
  }
  if (!file->facets && !file->corners) ff_choose_origin(point, file->out.origin);
  if (++file->corners > 3) ff_lines_refuse(&file->lines, "a facet has more than 3 vertices");
  for (int axis = 0; axis < 3; axis++)
    file->facet[file->corners][axis] = (float)(point[axis] - file->out.origin[axis]);
}

static void end_facet(text_stl *file) {
  if (file->corners != 3)
    ff_lines_refuse(&file->lines, "a facet has %zu vertices instead of 3", file->corners);
  ff_check_triangles(++file->facets);
  ff_buffer_add(&file->out.rewritten, file->facet, sizeof file->facet);
  ff_buffer_add(&file->out.rewritten, "\0", FACET_SIZE - sizeof file->facet);
  file->corners = 0;
}

static ff_prepared to_binary(const char *path, ff_bytes text) {
  text_stl file = {.lines = {.path = path, .rest = text}};
  ff_buffer_add(&file.out.rewritten, (char[HEADER_SIZE]){0}, HEADER_SIZE);
  bool in_loop = false, ended = false;
  for (ff_bytes word; next_word(&file.lines, &word);) {
    if (in_loop && ff_is_word(word, "vertex")) {
      read_corner(&file);
    } else if (ff_is_word(word, "loop")) {
      in_loop = true;
      ended = false;
    } else if (ff_is_word(word, "endloop")) {
      end_facet(&file);
      in_loop = false;
    } else if (ff_starts_with(word, "endsolid") || ff_is_word(word, "end")) {
      ended = true;
    }
  }
  if (file.corners) ff_lines_refuse(&file.lines, "the file is truncated within a facet");
  if (!file.facets) ff_refuse_no_triangles();
  if (!ended) ff_warn("The STL does not end with \"endsolid\", so it may be truncated.");
  memcpy(file.out.rewritten.bytes + COUNT_OFFSET, &file.facets, sizeof file.facets);
  return file.out;
}

/* Binary files may begin with "solid" too, but they go on with bytes that no text has. */
static bool is_text(ff_bytes file) {
  if (ff_is_binary_stl(file)) return false;
  ff_bytes head = ff_decode_text(ff_head(file, 1024));
  for (size_t i = 0; i < head.size; i++)
    if ((unsigned char)head.bytes[i] < '\t') return false;
  return ff_starts_with(ff_trim(head), "solid") || ff_find(head, "facet") || ff_find(head, "FACET");
}

ff_prepared ff_prepare_stl(const ff_upload *upload) {
  ff_bytes file = upload->model;
  if (is_text(file)) return to_binary(upload->path, ff_decode_text(file));
  if (file.size < HEADER_SIZE)
    ff_refuse("\"%.100s\" is too short to be an STL. Export it again.", upload->path);
  uint32_t facets;
  memcpy(&facets, file.bytes + COUNT_OFFSET, sizeof facets);
  size_t held = (file.size - HEADER_SIZE) / FACET_SIZE;
  if (facets > held)
    ff_refuse(
        "The STL declares %u triangles and holds %zu, so it is truncated or is no STL. Export or download it "
        "again.",
        facets, held);
  /* Writers that stream cannot go back to fill the count in. */
  bool uncounted = !facets && (file.size - HEADER_SIZE) % FACET_SIZE == 0;
  ff_check_triangles(uncounted ? (double)held : facets);
  if (uncounted ? !held : !facets) ff_refuse_no_triangles();
  if (!uncounted) {
    if (facets < held)
      ff_warn("The STL goes on after the %u triangles that it declares. The rest was left out.", facets);
    return (ff_prepared){.original = ff_head(file, HEADER_SIZE + (size_t)facets * FACET_SIZE)};
  }
  ff_prepared out = {0};
  ff_buffer_add(&out.rewritten, file.bytes, file.size);
  memcpy(out.rewritten.bytes + COUNT_OFFSET, &(uint32_t){(uint32_t)held}, sizeof facets);
  return out;
}
