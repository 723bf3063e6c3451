#pragma once
#include "server/import/child/scene.h"

/* Follows Godot's and Unreal's naming of colliders: they are solid and not drawn, and a mesh that one stands
 * in for is drawn and not solid. */
void ff_use_colliders(ff_scene *scene);
bool ff_is_collider_name(const char *name);
