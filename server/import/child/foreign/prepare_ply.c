/* Any PLY becomes one plain binary form. Assimp hangs on a truncated one, rounds survey coordinates, and
 * confuses the texture coordinates of faces that share a vertex. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/foreign/ply_source.h"
#include "server/import/child/foreign/prepare.h"

enum { X, NX = 3, RED = 6, S = 9, FIELDS = 11, UNUSED = FIELDS };

static const char *const field_names[FIELDS][3] = {{"x"},
                                                   {"y"},
                                                   {"z"},
                                                   {"nx"},
                                                   {"ny"},
                                                   {"nz"},
                                                   {"red", "diffuse_red", "r"},
                                                   {"green", "diffuse_green", "g"},
                                                   {"blue", "diffuse_blue", "b"},
                                                   {"s", "u", "texture_u"},
                                                   {"t", "v", "texture_v"}};

typedef struct {
  float fields[FIELDS];
} vertex;

typedef struct {
  ff_ply source;
  ff_prepared out;
  bool present[FIELDS + 1];
  FF_LIST(vertex) vertices;
  FF_LIST(uint32_t) faces; /* for each, its count of corners and then their indices */
  FF_LIST(float) face_uvs; /* two for each corner */
  FF_LIST(double) list;
  size_t face_count, corner_count;
} mesh;

static size_t field_of(const ff_ply_property *property) {
  for (size_t field = 0; field < FIELDS && !property->count_type; field++)
    for (size_t i = 0; i < 3 && field_names[field][i]; i++)
      if (ff_is_word(property->name, field_names[field][i])) return field;
  return UNUSED;
}

/* Leaves the property's values in `list`. */
static void read_list(mesh *ply, const ff_ply_property *property, bool wanted) {
  double count = property->count_type ? ff_ply_value(&ply->source, property->count_type, true) : 1;
  if (!(count >= 0 && count <= UINT32_MAX))
    ff_refuse("The PLY has a list of %g values. Export it again.", count);
  ply->list.count = 0;
  while (ply->list.count < (size_t)count) {
    double value = ff_ply_value(&ply->source, property->type, wanted);
    FF_PUSH(ply->list, value);
  }
}

static void read_vertices(mesh *ply, const ff_ply_element *element) {
  size_t *fields = ff_alloc(element->properties.count, sizeof *fields);
  for (size_t i = 0; i < element->properties.count; i++) {
    fields[i] = field_of(&element->properties.items[i]);
    ply->present[fields[i]] = true;
  }
  if (!ply->present[X] || !ply->present[X + 1] || !ply->present[X + 2])
    ff_refuse("The PLY's vertices lack an x, a y or a z. Export it again.");
  for (size_t n = 0; n < element->count; n++) {
    double values[FIELDS + 1] = {0};
    for (size_t i = 0; i < element->properties.count; i++) {
      const ff_ply_property *property = &element->properties.items[i];
      read_list(ply, property, fields[i] != UNUSED);
      bool whole_colour = fields[i] >= RED && fields[i] < S && property->type->kind != FF_PLY_REAL;
      double range = !whole_colour ? 1 : property->type->size == 2 ? UINT16_MAX : UINT8_MAX;
      if (ply->list.count) values[fields[i]] = ply->list.items[0] / range;
    }
    if (!ply->vertices.count) ff_choose_origin(values, ply->out.origin);
    vertex read;
    for (size_t field = 0; field < FIELDS; field++)
      read.fields[field] = (float)(values[field] - (field < NX ? ply->out.origin[field] : 0));
    FF_PUSH(ply->vertices, read);
  }
  free(fields);
}

static void add_face(mesh *ply, const double *corners, size_t count) {
  if (count < 3) return;
  ply->face_count++;
  ply->corner_count += count;
  ff_check_triangles((double)(ply->corner_count - 2 * ply->face_count));
  FF_PUSH(ply->faces, (uint32_t)count);
  for (size_t i = 0; i < count; i++) {
    if (!(corners[i] >= 0 && corners[i] < (double)ply->vertices.count) || corners[i] != floor(corners[i]))
      ff_refuse("The PLY's vertex index %.10g is out of range, as it has %zu vertices. Export it again.",
                corners[i], ply->vertices.count);
    FF_PUSH(ply->faces, (uint32_t)corners[i]);
  }
}

/* A -1 starts a new strip. */
static void add_strips(mesh *ply) {
  const double *at = ply->list.items;
  for (size_t i = 0, start = 0; i < ply->list.count; i++) {
    size_t odd = (i - start) % 2;
    if (at[i] == -1) start = i + 1;
    if (i >= start + 2) add_face(ply, (double[]){at[i - 2 + odd], at[i - 1 - odd], at[i]}, 3);
  }
}

static void read_other(mesh *ply, const ff_ply_element *element) {
  bool faces = ff_is_word(element->name, "face"), strips = ff_is_word(element->name, "tristrips");
  for (size_t n = 0; n < element->count && element->properties.count; n++)
    for (size_t i = 0; i < element->properties.count; i++) {
      const ff_ply_property *property = &element->properties.items[i];
      bool corners = ff_starts_with(property->name, "vertex_ind"),
           uvs = faces && ff_is_word(property->name, "texcoord");
      read_list(ply, property, corners || uvs);
      if (corners && faces) add_face(ply, ply->list.items, ply->list.count);
      if (corners && strips) add_strips(ply);
      for (size_t k = 0; uvs && k < ply->list.count; k++) FF_PUSH(ply->face_uvs, (float)ply->list.items[k]);
    }
}

/* Gives each corner a vertex of its own, with its face's texture coordinates. */
static void split_vertices(mesh *ply) {
  vertex *split = ff_alloc(ply->corner_count, sizeof *split);
  uint32_t corner = 0;
  for (size_t at = 0; at < ply->faces.count; at += 1 + ply->faces.items[at])
    for (size_t k = 1; k <= ply->faces.items[at]; k++) {
      split[corner] = ply->vertices.items[ply->faces.items[at + k]];
      memcpy(&split[corner].fields[S], ply->face_uvs.items + 2 * (size_t)corner, 2 * sizeof(float));
      ply->faces.items[at + k] = corner++;
    }
  free(ply->vertices.items);
  ply->vertices.items = split;
  ply->vertices.count = corner;
  ply->present[S] = ply->present[S + 1] = true;
}

static void write_plain(mesh *ply) {
  ff_buffer *out = &ply->out.rewritten;
  /* Assimp swallows data that begins like a line's end, so each vertex begins with a letter. */
  ff_buffer_printf(out, "ply\nformat binary_little_endian 1.0\nelement vertex %zu\nproperty uchar guard\n",
                   ply->vertices.count);
  for (size_t field = 0; field < FIELDS; field++)
    if (ply->present[field]) ff_buffer_printf(out, "property float %s\n", field_names[field][0]);
  ff_buffer_printf(out, "element face %zu\nproperty list uint uint vertex_indices\nend_header\n",
                   ply->face_count);
  for (size_t i = 0; i < ply->vertices.count; i++) {
    ff_buffer_text(out, "V");
    for (size_t field = 0; field < FIELDS; field++)
      if (ply->present[field]) ff_buffer_add(out, &ply->vertices.items[i].fields[field], sizeof(float));
  }
  ff_buffer_add(out, ply->faces.items, ply->faces.count * sizeof(uint32_t));
}

static bool is_point_cloud(const ff_ply *source) {
  for (size_t i = 0; i < source->elements.count; i++) {
    const ff_ply_element *element = &source->elements.items[i];
    if (element->count && (ff_is_word(element->name, "face") || ff_is_word(element->name, "tristrips")))
      return false;
  }
  return true;
}

ff_prepared ff_prepare_ply(const ff_upload *upload) {
  mesh ply = {.source = ff_ply_open(upload->path, upload->model)};
  if (is_point_cloud(&ply.source)) ff_refuse_no_triangles();
  for (size_t i = 0; i < ply.source.elements.count; i++) {
    const ff_ply_element *element = &ply.source.elements.items[i];
    if (ff_is_word(element->name, "vertex"))
      read_vertices(&ply, element);
    else
      read_other(&ply, element);
  }
  if (!ply.face_count) ff_refuse_no_triangles();
  ff_bytes texture = ply.source.texture;
  if (texture.size) ply.out.texture = strndup(texture.bytes, texture.size);
  if (texture.size && ply.face_uvs.count == 2 * ply.corner_count) split_vertices(&ply);
  write_plain(&ply);
  free(ply.vertices.items);
  free(ply.faces.items);
  free(ply.face_uvs.items);
  free(ply.list.items);
  ff_ply_close(&ply.source);
  return ply.out;
}
