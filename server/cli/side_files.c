#include "server/cli/side_files.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/api/query.h"
#include "server/base/files.h"

static bool embed(cJSON *entry, const char *model) {
  cJSON *uri = ff_json_get(entry, "uri");
  if (!cJSON_IsString(uri) || strchr(uri->valuestring, ':')) return false;
  ff_buffer path = {0}, bytes = {0}, data = {0};
  size_t folder = (size_t)(basename(model) - model);
  ff_buffer_printf(&path, "%.*s%s", (int)folder, model, uri->valuestring);
  struct stat file;
  /* As in a ZIP, a model reaches only what is in its own folder or below. */
  bool found = ff_percent_decode(path.bytes + folder, false) && path.bytes[folder] != '/' &&
               !strstr(path.bytes + folder, "..") && stat(path.bytes, &file) == 0 && S_ISREG(file.st_mode) &&
               ff_read_file(path.bytes, &bytes);
  if (found) {
    size_t room = sodium_base64_encoded_len(bytes.size, sodium_base64_VARIANT_ORIGINAL);
    ff_buffer_text(&data, "data:application/octet-stream;base64,");
    sodium_bin2base64(ff_buffer_room(&data, room), room, (const unsigned char *)bytes.bytes, bytes.size,
                      sodium_base64_VARIANT_ORIGINAL);
    cJSON_SetValuestring(uri, data.bytes);
  }
  ff_buffer_free(&path);
  ff_buffer_free(&bytes);
  ff_buffer_free(&data);
  return found;
}

int ff_embed_side_files(const char *path) {
  static const char *const LISTS[] = {"buffers", "images"};
  const char *extension = strrchr(path, '.');
  ff_buffer text = {0};
  ff_error left_to_the_importer;
  bool is_gltf = extension && strcasecmp(extension, ".gltf") == 0 && ff_read_file(path, &text);
  cJSON *json =
      is_gltf ? ff_json_parse(text.bytes, text.size, CJSON_NESTING_LIMIT, &left_to_the_importer) : NULL;
  bool embedded = false;
  for (size_t i = 0; i < FF_COUNT(LISTS); i++) {
    const cJSON *list = ff_json_get(json, LISTS[i]);
    for (cJSON *entry = list ? list->child : NULL; entry; entry = entry->next) embedded |= embed(entry, path);
  }
  int fd = embedded ? memfd_create("model", MFD_CLOEXEC) : -1;
  ff_buffer_clear(&text);
  if (fd >= 0) ff_json_tree(&text, NULL, json);
  if (fd >= 0 && !ff_write_all(fd, text.bytes, text.size)) {
    close(fd);
    fd = -1;
  }
  cJSON_Delete(json);
  ff_buffer_free(&text);
  return fd;
}
