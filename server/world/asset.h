/* An imported model: its triangles, and the map that all its copies share. */
#pragma once
#include "server/base/secret.h"
#include "server/bodies/bodies.h"
#include "server/refine/scouts.h"
#include "server/world/patients/patient_asset.h"

typedef struct {
  ff_box region;
  ff_witness witness;
  bool has_witness;
} ff_mend_request;
typedef FF_LIST(ff_mend_request) ff_mend_requests;

typedef struct {
  ff_id id;
  char *description;   /* JSON */
  ff_map exact;        /* never changes, so workers may read it */
  ff_parts *parts;     /* made by a worker before the first dynamic object uses it */
  ff_patient *patient; /* if it is one */
  ff_versioned_map learned;
  ff_piece_count pieces;
  uint32_t uses, learned_uses, exact_uses; /* by objects */

  /* Kept by learning.c. While `working`, the learner and the scouts belong to a worker. */
  ff_learner *learner;
  ff_scouts *scouts;
  ff_mend_requests requests;
  ff_fineness wanted, settled, scouted; /* `scouted` is what the present scouts work towards */
  uint64_t finest_object, scouted_object;
  ff_placement scouted_placement;
  double progress;
  bool working, mending, removed;
  bool refining;     /* the map has changed, and the work goes on */
  bool scouting;     /* as last reviewed */
  uint64_t revision; /* counts changes to the map or its state */

  /* Kept by store.c. */
  ff_map_mark stored;
  ff_fineness stored_settled;
} ff_asset;

typedef FF_LIST(ff_asset *) ff_assets;

/* Slow, so for workers. Takes over `triangles`. The map is `stored` if that is sound, or else one box. */
ff_asset *ff_asset_new(ff_id id, ff_triangle *triangles, uint32_t count, ff_versioned_map *stored);
void ff_asset_free(ff_asset *asset);
ff_asset *ff_assets_find(const ff_assets *assets, const char *id);

static inline ff_box ff_asset_bounds(const ff_asset *asset) { return ff_node_box(asset->exact.nodes); }
