/* A tissue's look as few small integers. Only the points that carry the surface are told, with their
 * ancestors, and each as its difference from the mean of its parents: so an inactive point costs nothing. */
#pragma once
#include "server/tissue/tissue.h"

/* The displacement's x, y and z, the strain, and the active level. */
enum { FF_TISSUE_CHANNELS = 5 };
#define FF_STRAIN_QUANTUM (1.0 / 128)
#define FF_LEVEL_QUANTUM (1.0 / 4)

/* For each point that changes: how many were skipped before it, times 32, plus a bit for each channel that
 * changes; and then those changes. */
typedef FF_LIST(int32_t) ff_tissue_changes;

typedef struct {
  uint32_t count, roots; /* the first `roots` have no parents */
  uint32_t *points;      /* the model's numbers for them */
  uint32_t *numbers;     /* and theirs for the model's, or FF_NO_POINT */
  double quantum;        /* of displacement, in metres */
  int32_t (*differences)[FF_TISSUE_CHANNELS];
  double (*decoded)[FF_TISSUE_CHANNELS];
} ff_tissue_encoder;

ff_tissue_encoder ff_tissue_encoder_new(const ff_tissue_model *model);
void ff_tissue_encoder_free(ff_tissue_encoder *encoder);
/* Brings it to within a quantum of the view, and gives what that changed. */
void ff_tissue_encode(ff_tissue_encoder *encoder, const ff_tissue_model *model, const ff_tissue_view *view,
                      ff_tissue_changes *out);
/* The changes that lead from rest to where it stands. */
void ff_tissue_encode_whole(const ff_tissue_encoder *encoder, ff_tissue_changes *out);
