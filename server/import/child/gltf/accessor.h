#pragma once
#include "server/import/child/gltf/document.h"
#include "server/import/child/gltf/values.h"

/* With sparse values applied. */
ff_values ff_gltf_accessor(ff_gltf *gltf, size_t index);
/* Writes the first `width` components of an element, or as many as it has. */
void ff_values_read(const ff_values *values, size_t element, float *out, size_t width);
uint32_t ff_values_index(const ff_values *values, size_t element);
/* Refuses all but unsigned scalars. */
void ff_values_check_indices(const ff_values *values);
