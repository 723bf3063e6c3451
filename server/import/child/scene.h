/* The one form that every reader fills. The GLB and the collision triangles are both written from it, so
 * they cannot disagree. */
#pragma once
#include <cjson/cJSON.h>
#include <stdint.h>

#include "server/base/alloc.h"
#include "server/import/child/affine.h"
#include "server/import/child/job.h"

enum { FF_UV_SETS = 4 };
enum { FF_POSITION, FF_NORMAL, FF_TANGENT, FF_COLOUR, FF_UV, FF_ATTRIBUTES = FF_UV + FF_UV_SETS };
extern const unsigned ff_attribute_widths[FF_ATTRIBUTES];
extern const char *const ff_attribute_names[FF_ATTRIBUTES];

/* Indexed triangles of one material, with no unused vertex. */
typedef struct {
  float *attributes[FF_ATTRIBUTES]; /* NULL where absent */
  uint32_t *indices;
  size_t vertex_count, triangle_count;
  size_t material;
} ff_part;

typedef struct {
  ff_affine transform;
  size_t part;
  const char *node_name, *mesh_name; /* never NULL */
  bool drawn, solid;
} ff_placement;

typedef enum { FF_PNG, FF_JPEG, FF_WEBP, FF_AVIF, FF_KTX2, FF_IMAGE_TYPES } ff_image_type;

typedef struct {
  ff_bytes file;
  ff_image_type type;
} ff_image;

enum { FF_WRAP_REPEAT = 10497, FF_WRAP_CLAMP = 33071, FF_WRAP_MIRROR = 33648 };

typedef struct {
  size_t image;
  int wrap[2];
  bool pixelated;
} ff_texture;

typedef struct {
  cJSON *json;      /* as in glTF; its texture indices point into the scene's textures */
  unsigned uv_sets; /* how many it reads */
  bool reads_tangents;
} ff_material;

/* Bare triangles, in the order that a file lists them and their vertices. */
typedef struct {
  FF_LIST(float) positions;
  FF_LIST(uint32_t) indices;
} ff_listing;

typedef struct {
  ff_anatomy_part part; /* but for its joint and ranges */
  double joint[3];      /* before the scene's `frame` */
} ff_tissue_source;

typedef struct {
  FF_LIST(ff_part) parts;
  FF_LIST(ff_placement) placements;
  FF_LIST(ff_material) materials;
  FF_LIST(ff_texture) textures;
  FF_LIST(ff_image) images;
  size_t triangle_count; /* over all placements */
  /* What the reader applied to bring the file to metres and Y up, and whether the file said so. */
  double unit;
  ff_affine upright;
  bool declared;
  ff_affine frame;                   /* all that `ff_scene_transform` has applied */
  ff_listing listing;                /* of a patient's OBJ, in its placements' coordinates; otherwise empty */
  FF_LIST(ff_tissue_source) tissues; /* of a patient: one for each placement */
} ff_scene;

typedef struct {
  double min[3], max[3];
} ff_extent;

ff_scene ff_scene_empty(void);
/* Hands over what placements draw on (parts, materials, textures, images) and the count of triangles. */
void ff_scene_move_stock(const ff_scene *from, ff_scene *to);
/* Takes the part over, mends its attributes to suit its material, and returns its index. */
size_t ff_scene_add_part(ff_scene *scene, ff_part part);
void ff_scene_place(ff_scene *scene, ff_placement placement);
void ff_scene_transform(ff_scene *scene, const ff_affine *transform);
size_t ff_scene_add_texture(ff_scene *scene, ff_texture texture);
/* A matt, two-sided material with a linear base colour. */
cJSON *ff_plain_material(const double colour[4]);
void ff_part_free(ff_part *part);

/* A mirrored triangle faces the other way, unless two of its corners change places. */
static inline size_t ff_corner_index(const ff_part *part, size_t corner, bool mirrored) {
  size_t within = corner % 3;
  return part->indices[mirrored && within ? corner + 3 - 2 * within : corner];
}

ff_extent ff_extent_empty(void);
/* Grows `extent` over the placement. Refuses coordinates that are not finite. */
void ff_extent_add(ff_extent *extent, const ff_scene *scene, const ff_placement *placement);
ff_extent ff_scene_extent(const ff_scene *scene);
