#include "server/refine/export.h"

#include "protocol/geometry/piece.h"
#include "server/base/alloc.h"
#include "server/base/json_write.h"

enum { GL_FLOAT = 5126, GL_ARRAY_BUFFER = 34962 };
/* Engines reject solids with no volume, so pieces are made at least this thick. */
static const double LEAST_THICKNESS = 0.001;

/* The document's arrays, each without its brackets. */
typedef struct {
  ff_buffer nodes, shapes, meshes, accessors, binary;
  uint32_t shape_count, mesh_count;
} document;

/* Leaves the shape's own object open. */
static void begin_shape(document *d, const char *type, ff_vec3 at) {
  ff_json_open(&d->nodes, NULL, '{');
  if (ff_dot(at, at) > 0) ff_json_numbers(&d->nodes, "translation", at.at, 3);
  ff_json_open(&d->nodes, "extensions", '{');
  ff_buffer_printf(&d->nodes, "\"OMI_physics_body\":{\"collider\":{\"shape\":%u}}}}", d->shape_count++);
  ff_json_open(&d->shapes, NULL, '{');
  ff_json_string(&d->shapes, "type", type);
  ff_json_open(&d->shapes, type, '{');
}

static void end_shape(document *d) { ff_buffer_text(&d->shapes, "}}"); }

static void add_mesh_shape(document *d, const char *type, const ff_triangle *triangles, size_t count) {
  ff_box bounds = ff_box_empty();
  for (size_t i = 0; i < count; i++) bounds = ff_box_join(bounds, ff_triangle_box(&triangles[i]));
  ff_json_open(&d->accessors, NULL, '{');
  ff_buffer_printf(&d->accessors,
                   "\"bufferView\":0,\"byteOffset\":%zu,\"componentType\":%d,\"count\":%zu,\"type\":\"VEC3\"",
                   d->binary.size, GL_FLOAT, 3 * count);
  ff_json_numbers(&d->accessors, "min", bounds.min.at, 3);
  ff_json_numbers(&d->accessors, "max", bounds.max.at, 3);
  ff_json_close(&d->accessors, '}');
  ff_buffer_add(&d->binary, triangles, count * sizeof *triangles);
  ff_json_open(&d->meshes, NULL, '{');
  ff_buffer_printf(&d->meshes, "\"primitives\":[{\"attributes\":{\"POSITION\":%u}}]}", d->mesh_count);
  begin_shape(d, type, ff_splat(0));
  ff_json_number(&d->shapes, "mesh", d->mesh_count++);
  end_shape(d);
}

static void add_convex(document *d, const ff_polytope *solid) {
  ff_triangle triangles[2 * FF_POLYTOPE_MAX_CORNERS];
  size_t count = 0;
  ff_vec3 middle = ff_splat(0), face[FF_POLYTOPE_MAX_CORNERS];
  for (int i = 0; i < solid->count; i++) middle = ff_along(middle, solid->corners[i], 1.0 / solid->count);
  for (int plane = 0; plane < solid->plane_count; plane++) {
    int corners = ff_polytope_feature(solid, (uint64_t)1 << plane, face);
    for (int i = 2; i < corners; i++, count++) {
      bool outward = ff_dot(ff_cross(ff_sub(face[i - 1], face[0]), ff_sub(face[i], face[0])),
                            ff_sub(face[0], middle)) > 0;
      ff_vec3 wound[3] = {face[0], face[i - outward], face[i - !outward]};
      for (int at = 0; at < 9; at++)
        triangles[count].corner[at / 3][at % 3] = (float)wound[at / 3].at[at % 3];
    }
  }
  add_mesh_shape(d, "convex", triangles, count);
}

static void add_leaf(document *d, const ff_map *map, const ff_node *leaf) {
  ff_piece piece;
  ff_piece_of_leaf(&piece, map, leaf, ff_splat(1));
  ff_vec3 size = ff_max3(ff_box_size(piece.box), ff_splat(LEAST_THICKNESS));
  piece.box = ff_box_around(ff_box_centre(piece.box), ff_scale(size, 0.5));
  if (piece.kind == FF_NODE_CUT_BOX) {
    double missing = ff_max(0, LEAST_THICKNESS - piece.slab[0].offset - piece.slab[1].offset);
    for (int side = 0; side < 2; side++) piece.slab[side].offset += missing / 2;
    add_convex(d, ff_piece_polytope(&piece));
    return;
  }
  if (piece.kind == FF_NODE_BOX) {
    begin_shape(d, "box", ff_box_centre(piece.box));
    ff_json_numbers(&d->shapes, "size", size.at, 3);
  } else {
    begin_shape(d, piece.half_length > 0 ? "capsule" : "sphere", ff_splat(0));
    ff_json_number(&d->shapes, "radius", piece.radius);
    if (piece.half_length > 0) ff_json_number(&d->shapes, "height", size.y);
  }
  end_shape(d);
}

void ff_glb_write_array(ff_buffer *out, const char *key, const ff_buffer *items) {
  if (!items->size) return;
  ff_json_open(out, key, '[');
  ff_buffer_add(out, items->bytes, items->size);
  ff_json_close(out, ']');
}

static ff_buffer write_json(document *d, const char *name) {
  ff_json_open(&d->nodes, NULL, '{');
  ff_json_string(&d->nodes, "name", *name ? name : "Collision map");
  ff_json_raw(&d->nodes, "extensions", "{\"OMI_physics_body\":{\"motion\":{\"type\":\"static\"}}}");
  if (d->shape_count) ff_json_open(&d->nodes, "children", '[');
  for (uint32_t i = 0; i < d->shape_count; i++) ff_json_number(&d->nodes, NULL, i);
  ff_buffer_text(&d->nodes, d->shape_count ? "]}" : "}");

  ff_buffer json = {0};
  ff_buffer_printf(&json,
                   "{\"asset\":{\"version\":\"2.0\",\"generator\":\"Footfall " FOOTFALL_VERSION "\"},"
                   "\"extensionsUsed\":[\"OMI_physics_body\",\"OMI_physics_shape\"],\"scene\":0,\"scenes\":[{"
                   "\"nodes\":[%u]}],"
                   "\"extensions\":{\"OMI_physics_shape\":{",
                   d->shape_count);
  ff_glb_write_array(&json, "shapes", &d->shapes);
  ff_buffer_text(&json, "}}");
  ff_glb_write_array(&json, "nodes", &d->nodes);
  ff_glb_write_array(&json, "meshes", &d->meshes);
  ff_glb_write_array(&json, "accessors", &d->accessors);
  if (d->binary.size)
    ff_buffer_printf(&json,
                     ",\"buffers\":[{\"byteLength\":%zu}],\"bufferViews\":[{\"buffer\":0,\"byteLength\":%zu,"
                     "\"byteStride\":12,\"target\":%d}]",
                     d->binary.size, d->binary.size, GL_ARRAY_BUFFER);
  ff_json_close(&json, '}');
  return json;
}

static void add_chunk(ff_buffer *glb, const char type[4], const ff_buffer *bytes) {
  if (!bytes->size) return;
  ff_buffer_add(glb, &(uint32_t){(uint32_t)bytes->size}, sizeof(uint32_t));
  ff_buffer_add(glb, type, 4);
  ff_buffer_add(glb, bytes->bytes, bytes->size);
}

ff_buffer ff_glb_of(ff_buffer json, ff_buffer binary) {
  while (json.size % 4) ff_buffer_text(&json, " ");
  uint32_t version_and_size[] = {2, (uint32_t)(20 + json.size + (binary.size ? 8 + binary.size : 0))};
  ff_buffer glb = {0};
  ff_buffer_text(&glb, "glTF");
  ff_buffer_add(&glb, version_and_size, sizeof version_and_size);
  add_chunk(&glb, "JSON", &json);
  add_chunk(&glb, "BIN", &binary);
  ff_buffer_free(&json);
  ff_buffer_free(&binary);
  return glb;
}

ff_buffer ff_map_to_glb(const ff_map *map, const char *name) {
  document d = {0};
  for (const ff_node *node = map->nodes; node && node < map->nodes + map->node_count; node++)
    if (ff_node_is_box(node) || ff_node_kind_of(node) == FF_NODE_ROUND) add_leaf(&d, map, node);
  if (map->triangle_count) add_mesh_shape(&d, "trimesh", map->triangles, map->triangle_count);

  ff_buffer json = write_json(&d, name), *parts[] = {&d.nodes, &d.shapes, &d.meshes, &d.accessors};
  for (size_t i = 0; i < FF_COUNT(parts); i++) ff_buffer_free(parts[i]);
  return ff_glb_of(json, d.binary);
}
