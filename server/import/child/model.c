#include "server/import/child/model.h"

#include "server/import/child/foreign/foreign.h"
#include "server/import/child/gltf/gltf.h"
#include "server/import/child/gmsh/gmsh.h"

void ff_read_model(const ff_upload *upload, ff_scene *scene) {
  if (upload->format == FF_FORMAT_GLTF)
    ff_read_gltf(upload, scene);
  else if (upload->format == FF_FORMAT_MSH)
    ff_read_gmsh(upload, scene);
  else
    ff_read_foreign(upload, scene);
  if (!scene->placements.count) ff_refuse_no_triangles();
}
