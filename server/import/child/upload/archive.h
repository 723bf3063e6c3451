/* The files of a ZIP, unpacked when asked for. */
#pragma once
#include <zip.h>

#include "server/base/alloc.h"
#include "server/import/child/job.h"

typedef struct {
  const char *path;
  /* The path for comparing. ZIPs seldom say their code page, so there is a key for each reading of it. */
  char *keys[2];
  zip_t *zip;
  uint64_t index, size;
  char *bytes; /* once read */
} ff_entry;

typedef FF_LIST(ff_entry) ff_archive;

/* Adds the ZIP's files, but for what macOS hides there, and counts them all against the unpacked limit. */
void ff_archive_add(ff_archive *archive, ff_bytes zip);
ff_bytes ff_entry_read(ff_entry *entry);
/* A path with forward slashes, and without case or accents. The caller frees it. */
char *ff_path_key(const char *path);
