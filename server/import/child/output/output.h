#pragma once
#include "server/import/child/scene.h"

/* Sends the whole reply: the GLB of what is drawn, and the corners of what is solid. */
void ff_send_scene(const ff_scene *scene);
