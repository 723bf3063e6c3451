#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/buffer.h"
#include "server/import/child/upload/upload.h"

char *ff_percent_decoded(const char *text) {
  char *decoded = ff_strdup(text), *to = decoded;
  for (; *text; text++) {
    if (*text == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2])) {
      *to++ = (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16);
      text += 2;
    } else {
      *to++ = *text;
    }
  }
  *to = '\0';
  return decoded;
}

/* The path that `reference` spells, seen from the folder of `model`. */
static char *resolve(const char *model, const char *reference) {
  ff_buffer path = {0};
  ff_buffer_add(&path, model, (size_t)(ff_base_name(model) - model));
  for (const char *at = reference; *at;) {
    size_t length = strcspn(at, "/\\");
    if (length == 2 && strncmp(at, "..", 2) == 0) {
      if (path.size) path.size--;
      while (path.size && path.bytes[path.size - 1] != '/') path.size--;
      ff_buffer_commit(&path, 0);
    } else if (length > 1 || (length == 1 && *at != '.')) {
      ff_buffer_add(&path, at, length);
      if (at[length]) ff_buffer_text(&path, "/");
    }
    at += length + (at[length] != '\0');
  }
  return path.bytes;
}

/* Among files of one name, more folders in common at the end count most, then more at the start. */
static size_t likeness(const char *key, const char *wanted) {
  if (strcmp(ff_base_name(key), ff_base_name(wanted)) != 0) return 0;
  size_t key_end = strlen(key), wanted_end = strlen(wanted), folders = 0, start = 0;
  while (key_end && wanted_end && key[key_end - 1] == wanted[wanted_end - 1]) {
    wanted_end--;
    folders += key[--key_end] == '/';
  }
  if (!key_end && !wanted_end) return SIZE_MAX;
  if (!key_end && wanted[wanted_end - 1] == '/') folders++;
  while (key[start] && key[start] == wanted[start]) start++;
  return 1 + folders * 65536 + start;
}

/* Only a file whose likeness passes `best_likeness` is found. */
static ff_entry *find(const ff_upload *upload, const char *reference, size_t best_likeness) {
  char *path = resolve(upload->path, reference), *wanted = ff_path_key(path);
  ff_entry *best = NULL;
  for (size_t i = 0; i < upload->files.count; i++) {
    ff_entry *entry = &upload->files.items[i];
    if (strcmp(entry->path, path) == 0) {
      best = entry;
      break;
    }
    for (size_t k = 0; k < FF_COUNT(entry->keys); k++) {
      size_t score = likeness(entry->keys[k], wanted);
      if (score <= best_likeness) continue;
      best_likeness = score;
      best = entry;
    }
  }
  free(path);
  free(wanted);
  return best;
}

ff_entry *ff_upload_find_exactly(const ff_upload *upload, const char *reference) {
  return find(upload, reference, SIZE_MAX - 1);
}

ff_entry *ff_upload_find(const ff_upload *upload, const char *reference) {
  char *decoded = ff_percent_decoded(reference);
  ff_entry *entry = find(upload, decoded, 0);
  if (!entry && strcmp(decoded, reference) != 0) entry = find(upload, reference, 0);
  free(decoded);
  return entry;
}

ff_entry *ff_upload_find_as(const ff_upload *upload, const char *reference, const char *extension) {
  const char *old = ff_extension(reference);
  ff_buffer renamed = {0};
  ff_buffer_add(&renamed, reference, strlen(reference) - strlen(old));
  ff_buffer_printf(&renamed, "%s%s", *old ? "" : ".", extension);
  ff_entry *entry = ff_upload_find(upload, renamed.bytes);
  ff_buffer_free(&renamed);
  return entry;
}
