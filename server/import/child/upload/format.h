#pragma once
#include "server/import/child/job.h"

/* In the order in which they are preferred, when a ZIP offers a model in several. */
typedef enum {
  FF_FORMAT_GLTF,
  FF_FORMAT_IFC,
  FF_FORMAT_FBX,
  FF_FORMAT_DAE,
  FF_FORMAT_OBJ,
  FF_FORMAT_3MF,
  FF_FORMAT_PLY,
  FF_FORMAT_STL,
  FF_FORMAT_MSH,
  FF_FORMAT_UNKNOWN
} ff_format;

#define FF_FORMAT_LIST "GLB, glTF, OBJ, STL, PLY, DAE, FBX, 3MF, IFC or Gmsh MSH"

/* What follows the last dot of the last part of a path, or "". */
const char *ff_extension(const char *path);
const char *ff_base_name(const char *path);
/* In capitals. It is the format's extension too. */
const char *ff_format_name(ff_format format);
ff_format ff_format_by_name(const char *path);
/* Trusts the content over the name. Refuses what is no model, saying what it is instead. */
ff_format ff_format_of(ff_bytes file, const char *name);
bool ff_is_zip(ff_bytes file);
/* Whether its size is just what its count of triangles asks for. */
bool ff_is_binary_stl(ff_bytes file);
