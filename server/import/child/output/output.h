#pragma once
#include "server/import/child/scene.h"

/* Sends the whole reply: the GLB of what is drawn, the corners of what is solid, and any anatomy. */
void ff_send_scene(const ff_scene *scene);
