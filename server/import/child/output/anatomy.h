#pragma once
#include "server/import/child/scene.h"

/* The scene's tetrahedra or tissues, as server/import/anatomy.h stores them; empty if it has neither. */
ff_buffer ff_scene_anatomy(const ff_scene *scene);
