#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/foreign/lines.h"
#include "server/import/child/gmsh/mesh.h"

/* A tetrahedron or a face by its nodes in rising order, so that equal ones sort together. */
typedef struct {
  uint32_t nodes[4];
  bool reversed; /* whether that order turns it inside out */
} simplex;

static simplex sorted(const uint32_t *nodes, size_t count) {
  simplex made = {0};
  memcpy(made.nodes, nodes, count * sizeof *nodes);
  for (size_t i = 1; i < count; i++)
    for (size_t k = i; k > 0 && made.nodes[k] < made.nodes[k - 1]; k--) {
      uint32_t lower = made.nodes[k];
      made.nodes[k] = made.nodes[k - 1];
      made.nodes[k - 1] = lower;
      made.reversed = !made.reversed;
    }
  return made;
}

static int by_nodes(const void *left, const void *right) {
  const uint32_t *a = ((const simplex *)left)->nodes, *b = ((const simplex *)right)->nodes;
  for (int i = 0; i < 4; i++)
    if (a[i] != b[i]) return a[i] < b[i] ? -1 : 1;
  return 0;
}

/* Its volume over the cube of its size: negative if it is inside out. */
static double plumpness(const ff_gmsh_mesh *mesh, const uint32_t nodes[4]) {
  const ff_gmsh_node *all = mesh->nodes.items;
  const double *first = all[nodes[0]].position;
  double area[3], volume = 0, size = 0;
  ff_area_vector(first, all[nodes[1]].position, all[nodes[2]].position, area);
  for (int axis = 0; axis < 3; axis++) {
    volume += area[axis] * (all[nodes[3]].position[axis] - first[axis]);
    for (int i = 1; i < 4; i++) size = fmax(size, fabs(all[nodes[i]].position[axis] - first[axis]));
  }
  return size > 0 ? volume / (size * size * size) : 0;
}

typedef FF_LIST(simplex) simplices;

static void add_faces(simplices *faces, const uint32_t nodes[4]) {
  static const int outward[4][3] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
  for (int f = 0; f < 4; f++)
    FF_PUSH(*faces,
            sorted((uint32_t[]){nodes[outward[f][0]], nodes[outward[f][1]], nodes[outward[f][2]]}, 3));
}

/* Takes each tetrahedron once (format 2 repeats it for each physical group), and the right way out. A flat
 * one has no right way, but its faces still count: its neighbours' are no boundary. */
static simplices faces_of(const ff_gmsh_mesh *mesh) {
  static const double FLAT = 1e-6;
  size_t count = mesh->tetrahedra.count / 4, inverted = 0;
  simplex *cells = ff_alloc(count, sizeof *cells);
  for (size_t i = 0; i < count; i++) cells[i] = sorted(mesh->tetrahedra.items + 4 * i, 4);
  qsort(cells, count, sizeof *cells, by_nodes);
  simplices faces = {0};
  size_t solid = 0;
  for (size_t i = 0; i < count; i++) {
    if (i && by_nodes(&cells[i], &cells[i - 1]) == 0) continue;
    const uint32_t *rising = cells[i].nodes;
    double shape = plumpness(mesh, rising);
    bool is_flat = fabs(shape) < FLAT, swap = is_flat ? cells[i].reversed : shape < 0;
    uint32_t nodes[4] = {rising[swap], rising[!swap], rising[2], rising[3]};
    add_faces(&faces, nodes);
    inverted += swap != cells[i].reversed;
    solid += !is_flat;
  }
  free(cells);
  if (!solid) ff_refuse("Every tetrahedron of the mesh is flat. Mesh the volume again.");
  if (inverted) ff_warn("Tetrahedra that were inside out (%zu) were turned the right way.", inverted);
  return faces;
}

static void keep_boundary(ff_gmsh_mesh *mesh, simplices faces) {
  qsort(faces.items, faces.count, sizeof *faces.items, by_nodes);
  mesh->triangles.count = 0;
  for (size_t i = 0; i < faces.count; i++) {
    const simplex *face = &faces.items[i];
    if ((i && by_nodes(face, face - 1) == 0) || (i + 1 < faces.count && by_nodes(face, face + 1) == 0))
      continue;
    FF_PUSH(mesh->triangles, face->nodes[face->reversed]);
    FF_PUSH(mesh->triangles, face->nodes[!face->reversed]);
    FF_PUSH(mesh->triangles, face->nodes[2]);
  }
  free(faces.items);
}

/* The triangles, with only the nodes that they use, less `origin`. */
static ff_part gather(const ff_gmsh_mesh *mesh, const double origin[3]) {
  ff_part part = {.indices = mesh->triangles.items, .triangle_count = mesh->triangles.count / 3};
  uint32_t *numbers = ff_alloc(mesh->nodes.count, sizeof *numbers);
  float *positions = part.attributes[FF_POSITION] = ff_alloc(mesh->nodes.count, sizeof(float[3]));
  for (size_t i = 0; i < mesh->triangles.count; i++) numbers[part.indices[i]] = 1;
  for (size_t node = 0; node < mesh->nodes.count; node++) {
    if (!numbers[node]) continue;
    for (size_t axis = 0; axis < 3; axis++)
      *positions++ = (float)(mesh->nodes.items[node].position[axis] - origin[axis]);
    numbers[node] = (uint32_t)part.vertex_count++;
  }
  for (size_t i = 0; i < mesh->triangles.count; i++) part.indices[i] = numbers[part.indices[i]];
  free(numbers);
  return part;
}

void ff_gmsh_to_scene(ff_gmsh_mesh *mesh, ff_scene *scene) {
  if (mesh->tetrahedra.count) keep_boundary(mesh, faces_of(mesh));
  if (!mesh->triangles.count) ff_refuse_no_triangles();
  double origin[3];
  ff_choose_origin(mesh->nodes.items[mesh->triangles.items[0]].position, origin);

  ff_part part = gather(mesh, origin);
  part.material = scene->materials.count;
  FF_PUSH(scene->materials, (ff_material){.json = ff_plain_material((double[]){0.6, 0.6, 0.6, 1})});
  ff_scene_place(scene, (ff_placement){.transform = ff_affine_translation(origin),
                                       .part = ff_scene_add_part(scene, part),
                                       .node_name = "",
                                       .mesh_name = ""});
  free(mesh->tetrahedra.items);
  free(mesh->nodes.items);
}
