#include "server/import/child/upload/archive.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "server/import/child/upload/format.h"
#include "server/import/child/upload/text.h"

char *ff_path_key(const char *path) {
  ff_bytes text = ff_trim(ff_decode_text((ff_bytes){path, strlen(path)}));
  uint8_t *folded = NULL;
  utf8proc_map((const uint8_t *)text.bytes, (utf8proc_ssize_t)text.size, &folded,
               UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK);
  char *key = folded ? (char *)folded : ff_strdup(path);
  for (char *at = key; *at; at++) {
    if (*at == '\\') *at = '/';
    if (*at == ' ') *at = '_'; /* as exporters to OBJ and DAE do */
  }
  return key;
}

static bool is_clutter(const char *path) {
  const char *name = ff_base_name(path);
  return !*name || strstr(path, "__MACOSX") || strncmp(name, "._", 2) == 0 || strcmp(name, ".DS_Store") == 0;
}

void ff_archive_add(ff_archive *archive, ff_bytes zip) {
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t *source = zip_source_buffer_create(zip.bytes, zip.size, 0, &error);
  zip_t *opened = source ? zip_open_from_source(source, ZIP_RDONLY, &error) : NULL;
  if (!opened)
    ff_refuse("The ZIP is damaged or cut short (%s). Pack it and upload it again.",
              zip_error_strerror(&error));
  uint64_t count = (uint64_t)zip_get_num_entries(opened, 0);
  for (uint64_t i = 0; i < count; i++) {
    zip_stat_t file;
    const char *raw_path = zip_get_name(opened, i, ZIP_FL_ENC_RAW);
    if (!raw_path || zip_stat_index(opened, i, 0, &file) != 0) continue;
    ff_count_unpacked(file.size);
    if (is_clutter(file.name)) continue;
    ff_entry entry = {.path = file.name, .zip = opened, .index = i, .size = file.size};
    entry.keys[0] = ff_path_key(file.name);
    entry.keys[1] = ff_path_key(raw_path);
    FF_PUSH(*archive, entry);
  }
}

ff_bytes ff_entry_read(ff_entry *entry) {
  if (entry->bytes) return (ff_bytes){entry->bytes, entry->size};
  zip_file_t *file = zip_fopen_index(entry->zip, entry->index, 0);
  if (!file && zip_error_code_zip(zip_get_error(entry->zip)) == ZIP_ER_NOPASSWD)
    ff_refuse("The ZIP is encrypted with a password. Pack it again without one.");
  if (!file)
    ff_refuse("\"%.100s\" cannot be unpacked (%s). Pack the ZIP again with ordinary Deflate compression.",
              entry->path, zip_strerror(entry->zip));
  /* Asking for a byte more finds an entry that lies about its size, and has the checksum verified. */
  entry->bytes = ff_alloc(entry->size + 1, 1);
  zip_int64_t got = zip_fread(file, entry->bytes, entry->size + 1);
  if (got > (zip_int64_t)entry->size)
    ff_refuse(
        "\"%.100s\" unpacks to more than the ZIP declares, which the unpacked size limit (--max-unpacked) "
        "does not allow. Pack the ZIP again.",
        entry->path);
  if (got != (zip_int64_t)entry->size || zip_fclose(file) != 0)
    ff_refuse("\"%.100s\" is damaged in the ZIP. Pack it and upload it again.", entry->path);
  return (ff_bytes){entry->bytes, entry->size};
}
