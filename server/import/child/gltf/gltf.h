#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/upload.h"

/* Reads the default scene of a glTF or GLB, at rest. */
void ff_read_gltf(const ff_upload *upload, ff_scene *scene);
