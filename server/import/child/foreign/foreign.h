#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/upload.h"

/* Reads any format but glTF, through Assimp. */
void ff_read_foreign(const ff_upload *upload, ff_scene *scene);
