#pragma once
#include "server/import/child/scene.h"

/* The scene's tissues, as server/import/anatomy.h stores them; empty unless it is a patient. */
ff_buffer ff_scene_anatomy(const ff_scene *scene);
