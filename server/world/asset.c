#include "server/world/asset.h"

#include <stdlib.h>
#include <string.h>

#include "server/refine/box_tree.h"

ff_asset *ff_asset_new(ff_id id, ff_triangle *triangles, uint32_t count, ff_versioned_map *stored) {
  ff_asset *asset = FF_NEW(ff_asset);
  asset->id = id;

  asset->exact = ff_exact_map(triangles, count);
  asset->revision = 1;
  if (stored && stored->map.node_count) asset->learner = ff_learner_restore(&asset->exact, stored);
  if (stored && asset->learner) {
    asset->learned = *stored;
    *stored = (ff_versioned_map){0};
    asset->stored = ff_versioned_map_mark(&asset->learned);
  } else {
    asset->learner = ff_learner_new(&asset->exact);
    ff_buffer patch = {0};
    ff_learner_publish(asset->learner, &patch);
    ff_versioned_map_patch(&asset->learned, patch.bytes, patch.size);
    ff_buffer_free(&patch);
  }
  asset->pieces = ff_learner_pieces(asset->learner);
  return asset;
}

void ff_asset_free(ff_asset *asset) {
  if (!asset) return;
  if (asset->parts) ff_parts_free(asset->parts);
  ff_patient_release(asset->patient);
  ff_scouts_free(asset->scouts);
  ff_learner_free(asset->learner);
  ff_versioned_map_free(&asset->learned);
  ff_map_free(&asset->exact);
  free(asset->requests.items);
  free(asset->description);
  free(asset);
}

ff_asset *ff_assets_find(const ff_assets *assets, const char *id) {
  for (size_t i = 0; i < assets->count; i++)
    if (strcmp(assets->items[i]->id.text, id) == 0) return assets->items[i];
  return NULL;
}
