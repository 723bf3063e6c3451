/* How many of the costly kinds of object a world may have. */
#pragma once
#include "server/world/scene.h"

enum { FF_MAX_PATIENTS = 32 };

/* Whether the scene can take these objects, each new or in place of the one with its number. */
bool ff_quota_allows(const ff_scene *scene, const ff_object_spec *specs, size_t count, ff_error *error);
