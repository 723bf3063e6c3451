#include "server/import/child/upload/upload.h"

#include <stdlib.h>
#include <string.h>

static bool is_3mf(const ff_archive *files) {
  for (size_t i = 0; i < files->count; i++) {
    const char *key = files->items[i].keys[0];
    if (strncmp(key, "3d/", 3) == 0 && strcmp(ff_extension(key), "model") == 0) return true;
  }
  return false;
}

static bool is_stand_in(const ff_entry *entry) {
  static const char *const words[] = {"collision", "collider", "_col.", "lod1", "lod2", "lod3", "backup"};
  for (size_t i = 0; i < FF_COUNT(words); i++)
    if (strstr(entry->keys[0], words[i])) return true;
  return false;
}

static bool is_named_like_upload(const ff_entry *entry) {
  char *upload = ff_path_key(ff_base_name(ff_job.name));
  const char *name = ff_base_name(entry->keys[0]);
  size_t stem = (size_t)(strrchr(name, '.') - name) + 1;
  bool alike = strncmp(name, upload, stem) == 0;
  free(upload);
  return alike;
}

/* The real thing before a collision copy, then the ZIP's namesake, the richer format, the larger file. */
static bool is_better(const ff_entry *entry, const ff_entry *best) {
  if (is_stand_in(entry) != is_stand_in(best)) return is_stand_in(best);
  if (is_named_like_upload(entry) != is_named_like_upload(best)) return is_named_like_upload(entry);
  ff_format format = ff_format_by_name(entry->path), best_format = ff_format_by_name(best->path);
  return format != best_format ? format < best_format : entry->size > best->size;
}

static ff_entry *choose_model(const ff_archive *files) {
  ff_entry *best = NULL;
  size_t models = 0;
  for (size_t i = 0; i < files->count; i++) {
    ff_entry *entry = &files->items[i];
    if (ff_format_by_name(entry->path) == FF_FORMAT_UNKNOWN || !entry->size) continue;
    models++;
    if (!best || is_better(entry, best)) best = entry;
  }
  if (models > 1)
    ff_warn("The ZIP holds %zu models, and only \"%.150s\" was imported. Upload any other by itself.", models,
            best->path);
  return best;
}

/* Download sites wrap the author's ZIP in one of their own. One such level is opened. */
static void open_inner_zips(ff_archive *files) {
  for (size_t i = 0, outer = files->count; i < outer; i++)
    if (strcmp(ff_extension(files->items[i].keys[0]), "zip") == 0)
      ff_archive_add(files, ff_entry_read(&files->items[i]));
}

static ff_entry *choose_manifest(const ff_archive *files) {
  ff_entry *best = NULL;
  size_t manifests = 0;
  for (size_t i = 0; i < files->count; i++) {
    ff_entry *entry = &files->items[i];
    if (strcmp(ff_base_name(entry->keys[0]), "patient.json") != 0) continue;
    manifests++;
    if (!best || strlen(entry->path) < strlen(best->path)) best = entry;
  }
  if (manifests > 1)
    ff_warn("The ZIP holds %zu patients, and only \"%.150s\" was imported. Upload any other by itself.",
            manifests, best->path);
  return best;
}

ff_upload ff_upload_of(const ff_upload *upload, ff_entry *model) {
  ff_upload one = {.model = ff_entry_read(model),
                   .path = model->path,
                   .files = upload->files,
                   .is_patient = upload->is_patient};
  if (!one.model.size) ff_refuse("The file is empty. Export it again.");
  one.format = ff_format_of(one.model, one.path);
  if (one.format != FF_FORMAT_3MF) return one;
  one.files = (ff_archive){0};
  ff_archive_add(&one.files, one.model);
  return one;
}

static bool choose(ff_upload *upload) {
  ff_entry *manifest = choose_manifest(&upload->files),
           *model = manifest ? NULL : choose_model(&upload->files);
  if (model) *upload = ff_upload_of(upload, model);
  if (manifest)
    *upload = (ff_upload){ff_entry_read(manifest), manifest->path, FF_FORMAT_UNKNOWN, upload->files,
                          .is_patient = true};
  return manifest || model;
}

static void open_zip(ff_upload *upload) {
  ff_archive_add(&upload->files, upload->model);
  if (is_3mf(&upload->files)) {
    upload->format = FF_FORMAT_3MF;
    return;
  }
  if (choose(upload)) return;
  open_inner_zips(&upload->files);
  if (!choose(upload))
    ff_refuse("The ZIP holds no model. Pack a file of type " FF_FORMAT_LIST " with its side files.");
}

ff_upload *ff_upload_open(ff_bytes bytes, const char *name) {
  ff_upload *upload = FF_NEW(ff_upload);
  *upload = (ff_upload){.model = bytes, .path = name};
  if (ff_is_zip(bytes))
    open_zip(upload);
  else
    upload->format = ff_format_of(bytes, name);
  return upload;
}
