/* patient.json, checked as far as it can be without opening the files that it names. */
#pragma once
#include "server/import/child/upload/upload.h"

typedef struct {
  ff_anatomy_part part; /* its name, layer and parent */
  char label[160];      /* how a sentence names the entry */
  ff_entry *file;
  double joint[3];
} ff_manifest_entry;

/* In the order of an ff_anatomy's parts. */
typedef FF_LIST(ff_manifest_entry) ff_manifest;

ff_manifest ff_read_manifest(const ff_upload *upload);
