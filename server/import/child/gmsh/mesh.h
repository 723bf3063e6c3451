/* A Gmsh mesh while it is read: nodes by their ids, and elements cut into tetrahedra and triangles. */
#pragma once
#include "server/import/child/scene.h"

enum { FF_GMSH_MAX_CORNERS = 8 };

typedef enum {
  FF_GMSH_OTHER, /* points and lines */
  FF_GMSH_TRIANGLE,
  FF_GMSH_QUADRANGLE,
  FF_GMSH_TETRAHEDRON,
  FF_GMSH_PYRAMID,
  FF_GMSH_PRISM,
  FF_GMSH_HEXAHEDRON
} ff_gmsh_shape;

typedef struct {
  ff_gmsh_shape shape;
  unsigned nodes; /* corners first; 0 for a type that we do not know */
} ff_gmsh_type;

typedef struct {
  uint64_t id;
  double position[3];
} ff_gmsh_node;

typedef struct {
  FF_LIST(ff_gmsh_node) nodes; /* sorted by id once all are read */
  FF_LIST(uint32_t) tetrahedra;
  FF_LIST(uint32_t) triangles;
} ff_gmsh_mesh;

ff_gmsh_type ff_gmsh_type_of(uint64_t number);
unsigned ff_gmsh_corners(ff_gmsh_shape shape);
/* `corners` are indices into the nodes. */
void ff_gmsh_add_element(ff_gmsh_mesh *mesh, ff_gmsh_shape shape, const uint32_t *corners);
/* Gives the scene the boundary of the tetrahedra or, with none, the triangles. Frees the mesh. */
void ff_gmsh_to_scene(ff_gmsh_mesh *mesh, ff_scene *scene);
