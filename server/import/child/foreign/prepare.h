/* Assimp reads clean files well, and others wrongly without a word. These check a file and hand it over
 * clean. */
#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/text.h"
#include "server/import/child/upload/upload.h"

typedef struct {
  ff_buffer rewritten;
  ff_bytes original; /* if nothing needed rewriting */
  /* Assimp holds coordinates as floats, so it is given those far from zero less this, in the file's units. */
  double origin[3];
  double unit;        /* of a 3MF, in metres */
  char *texture;      /* that a PLY names, or NULL */
  ff_listing listing; /* of a patient's OBJ of triangles and quadrangles: Assimp forgets the order */
} ff_prepared;

ff_prepared ff_prepare_obj(const ff_upload *upload);
ff_prepared ff_prepare_stl(const ff_upload *upload);
ff_prepared ff_prepare_ply(const ff_upload *upload);
ff_prepared ff_prepare_ifc(const ff_upload *upload);
ff_prepared ff_prepare_dae(const ff_upload *upload);
ff_prepared ff_prepare_fbx(const ff_upload *upload);
ff_prepared ff_prepare_3mf(const ff_upload *upload);
ff_bytes ff_prepare_mtl(const char *path, ff_bytes file);
