/* What a model's size and shape say about its unit and up axis. Only ever advice. */
#pragma once
#include "server/import/child/scene.h"
#include "server/import/child/upload/format.h"

typedef struct {
  const char *name, *plural;
  double metres;
} ff_unit;

typedef struct {
  const ff_unit *unit; /* NULL if the size is believable */
  bool z_up;
} ff_guess;

/* Metres for a name that is not one of the five. */
const ff_unit *ff_unit_named(const char *name);
/* Guesses nothing that the job gave. */
ff_guess ff_guess_unit_and_up(const ff_scene *scene, const ff_extent *extent, ff_format format);
