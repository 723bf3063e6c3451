#include "server/import/child/gmsh/mesh.h"

/* A triangle's fourth corner is NO. */
enum { NO = -1 };

static const struct {
  unsigned corners, face_count;
  int faces[6][4]; /* facing outwards */
} shapes[] = {
    [FF_GMSH_TRIANGLE] = {3, 1, {{0, 1, 2, NO}}},
    [FF_GMSH_QUADRANGLE] = {4, 1, {{0, 1, 2, 3}}},
    [FF_GMSH_TETRAHEDRON] = {4, 4, {{0, 2, 1, NO}, {0, 1, 3, NO}, {0, 3, 2, NO}, {1, 2, 3, NO}}},
    [FF_GMSH_PYRAMID] = {5, 5, {{0, 3, 2, 1}, {0, 1, 4, NO}, {1, 2, 4, NO}, {2, 3, 4, NO}, {3, 0, 4, NO}}},
    [FF_GMSH_PRISM] = {6, 5, {{0, 2, 1, NO}, {3, 4, 5, NO}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
    [FF_GMSH_HEXAHEDRON] =
        {8, 6, {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}},
};

ff_gmsh_type ff_gmsh_type_of(uint64_t number) {
  /* For each shape, pairs of a type's number and its count of nodes. */
  static const unsigned char types[][10][2] = {
      [FF_GMSH_OTHER] = {{15, 1}, {1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}},
      [FF_GMSH_TRIANGLE] = {{2, 3}, {9, 6}, {20, 9}, {21, 10}, {22, 12}, {23, 15}, {24, 15}, {25, 21}},
      [FF_GMSH_QUADRANGLE] = {{3, 4}, {10, 9}, {16, 8}, {36, 16}, {37, 25}, {38, 36}},
      [FF_GMSH_TETRAHEDRON] = {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}},
      [FF_GMSH_PYRAMID] = {{7, 5}, {14, 14}, {19, 13}, {118, 30}, {119, 55}},
      [FF_GMSH_PRISM] = {{6, 6}, {13, 18}, {18, 15}, {90, 40}, {91, 75}},
      [FF_GMSH_HEXAHEDRON] = {{5, 8}, {12, 27}, {17, 20}, {92, 64}, {93, 125}},
  };
  for (ff_gmsh_shape shape = 0; shape < FF_COUNT(types); shape++)
    for (size_t i = 0; i < FF_COUNT(*types); i++)
      if (types[shape][i][0] == number) return (ff_gmsh_type){shape, types[shape][i][1]};
  return (ff_gmsh_type){0};
}

unsigned ff_gmsh_corners(ff_gmsh_shape shape) { return shapes[shape].corners; }

static void add_cone(ff_gmsh_mesh *mesh, uint32_t apex, const uint32_t base[3]) {
  if (base[0] == apex || base[1] == apex || base[2] == apex) return;
  if (base[0] == base[1] || base[1] == base[2] || base[2] == base[0]) return;
  FF_PUSH(mesh->tetrahedra, apex);
  for (int i = 0; i < 3; i++) FF_PUSH(mesh->tetrahedra, base[i]);
}

/* Faces are cut from their lowest node, and cells coned from theirs, so neighbours cut a shared face alike.
 */
void ff_gmsh_add_element(ff_gmsh_mesh *mesh, ff_gmsh_shape shape, const uint32_t *corners) {
  uint32_t apex = UINT32_MAX;
  for (unsigned i = 0; i < shapes[shape].corners; i++)
    if (corners[i] < apex) apex = corners[i];
  for (unsigned f = 0; f < shapes[shape].face_count; f++) {
    const int *face = shapes[shape].faces[f];
    unsigned sides = face[3] == NO ? 3 : 4, lowest = 0;
    for (unsigned i = 1; i < sides; i++)
      if (corners[face[i]] < corners[face[lowest]]) lowest = i;
    for (unsigned i = 1; i + 1 < sides; i++) {
      uint32_t triangle[3] = {corners[face[lowest]], corners[face[(lowest + i) % sides]],
                              corners[face[(lowest + i + 1) % sides]]};
      if (shape >= FF_GMSH_TETRAHEDRON)
        add_cone(mesh, apex, triangle);
      else
        for (int k = 0; k < 3; k++) FF_PUSH(mesh->triangles, triangle[k]);
    }
  }
}
