/* Textures, in forms that browsers draw. Images are indices into the scene's, or FF_NO_IMAGE after a warning.
 */
#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/upload.h"

#define FF_NO_IMAGE SIZE_MAX

typedef enum { FF_OPAQUE, FF_CUT_OUT, FF_TRANSLUCENT } ff_alpha;

/* The side file that `reference` means; empty if there is none. */
ff_bytes ff_find_image(const ff_upload *upload, const char *reference);
/* One warning for all that were not found. */
void ff_warn_of_missing_images(void);
/* `file` must outlive the scene. `name` is for the warning. */
size_t ff_add_image(ff_scene *scene, ff_bytes file, const char *name);
/* How the image uses its alpha channel. */
ff_alpha ff_image_alpha(const ff_scene *scene, size_t image);
ff_bytes ff_encode_png(const unsigned char *rgba, int width, int height);
/* A PNG of `colour`, or of white if that is empty, with `opacity` as its alpha. `colour` if either is bad. */
ff_bytes ff_merge_opacity(ff_bytes colour, ff_bytes opacity);
