/* Assimp reads clean files well, and others wrongly without a word. These check a file and hand it over
 * clean. */
#pragma once
#include "server/import/child/upload/text.h"
#include "server/import/child/upload/upload.h"

typedef struct {
  ff_bytes file;
  /* Assimp holds coordinates as floats, so those far from zero are given to it less this, in the file's
   * units. */
  double origin[3];
  double unit; /* in metres, where Assimp does not find it itself; else 0 */
} ff_prepared;

ff_prepared ff_prepare_obj(const ff_upload *upload);
ff_prepared ff_prepare_stl(const ff_upload *upload);
ff_prepared ff_prepare_ply(const ff_upload *upload);
ff_prepared ff_prepare_ifc(const ff_upload *upload);
ff_prepared ff_prepare_dae(const ff_upload *upload);
ff_prepared ff_prepare_fbx(const ff_upload *upload);
ff_prepared ff_prepare_3mf(const ff_upload *upload);
ff_bytes ff_prepare_mtl(ff_bytes file);
