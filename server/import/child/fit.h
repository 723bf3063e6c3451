#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/format.h"

/* Applies the job's unit and up axis, advises on both, recentres, and enforces the coordinate limit. */
void ff_fit(ff_scene *scene, ff_format format);
/* The first step of that: the job's `unit` and `up`. Doing it again changes nothing. */
void ff_apply_overrides(ff_scene *scene);
