/* Draco's decoder, for C. */
#pragma once
#include "server/import/child/gltf/values.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ff_draco ff_draco;

/* NULL if the data is damaged. */
ff_draco *ff_draco_decode(const char *bytes, size_t size);
/* These last as long as the mesh. An attribute that is absent or of no glTF type has no bytes. */
ff_values ff_draco_indices(const ff_draco *mesh);
ff_values ff_draco_attribute(ff_draco *mesh, unsigned id);
void ff_draco_free(ff_draco *mesh);

#ifdef __cplusplus
}
#endif
