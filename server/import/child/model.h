#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/upload.h"

/* Adds one model file, of any format, to the scene. Refuses one with no triangles. */
void ff_read_model(const ff_upload *upload, ff_scene *scene);
