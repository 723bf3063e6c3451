/* An upload: one model, and the side files that came with it. No other file exists for the readers. */
#pragma once
#include "server/import/child/upload/archive.h"
#include "server/import/child/upload/format.h"

typedef struct {
  ff_bytes model;
  const char *path; /* the model's */
  ff_format format;
  ff_archive files; /* of a 3MF, its own parts */
  bool is_patient;  /* then `model` is its patient.json, or one of its tissues */
} ff_upload;

ff_upload *ff_upload_open(ff_bytes bytes, const char *name);
/* One of the upload's files, as a model with the others for its side files. */
ff_upload ff_upload_of(const ff_upload *upload, ff_entry *model);
/* The file at just this path from the model's folder, but for case and accents; or NULL. */
ff_entry *ff_upload_find_exactly(const ff_upload *upload, const char *reference);
/* The side file that the model means by `reference`, whatever its folder, case or accents; or NULL. */
ff_entry *ff_upload_find(const ff_upload *upload, const char *reference);
/* A side file named like `reference` but for having this extension; or NULL. */
ff_entry *ff_upload_find_as(const ff_upload *upload, const char *reference, const char *extension);
/* The caller frees it. */
char *ff_percent_decoded(const char *text);
