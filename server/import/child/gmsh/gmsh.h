/* Gmsh meshes: formats 1, 2 and 4, as text or binary. */
#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/upload.h"

/* The model is the boundary of the mesh's volume elements or, if it has none, its surface elements. */
void ff_read_gmsh(const ff_upload *upload, ff_scene *scene);
