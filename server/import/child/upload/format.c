#include "server/import/child/upload/format.h"

#include <string.h>

#include "server/base/alloc.h"
#include "server/import/child/upload/text.h"

const char *ff_base_name(const char *path) {
  for (const char *at = path; *at; at++)
    if (*at == '/' || *at == '\\') path = at + 1;
  return path;
}

const char *ff_extension(const char *path) {
  const char *dot = strrchr(ff_base_name(path), '.');
  return dot ? dot + 1 : "";
}

const char *ff_format_name(ff_format format) {
  static const char *const names[] = {"glTF", "IFC", "FBX", "DAE", "OBJ",
                                      "3MF",  "PLY", "STL", "MSH", "unknown"};
  return names[format];
}

ff_format ff_format_by_name(const char *path) {
  const char *extension = ff_extension(path);
  if (strcasecmp(extension, "glb") == 0 || strcasecmp(extension, "vrm") == 0) return FF_FORMAT_GLTF;
  ff_format format = 0;
  while (format < FF_FORMAT_UNKNOWN && strcasecmp(extension, ff_format_name(format)) != 0) format++;
  return format;
}

bool ff_is_zip(ff_bytes file) {
  return file.size >= 4 && (memcmp(file.bytes, "PK\3\4", 4) == 0 || memcmp(file.bytes, "PK\5\6", 4) == 0);
}

bool ff_is_binary_stl(ff_bytes file) {
  uint32_t count;
  if (file.size < 84) return false;
  memcpy(&count, file.bytes + 80, sizeof count);
  return file.size == 84 + 50 * (uint64_t)count;
}

static void refuse_lookalikes(ff_bytes head, const char *name) {
  static const struct {
    const char *start, *what;
  } known[] = {
      {"version https://git-lfs", "a Git LFS pointer. Run git lfs pull, and upload the real file"},
      {"<!doctype html", "a web page. Download the raw file, and upload that"},
      {"<html", "a web page. Download the raw file, and upload that"},
      {"Rar!", "a RAR archive. Pack its files as a ZIP"},
      {"7z\xc2\xbc", "a 7z archive. Pack its files as a ZIP"},
      {"\x1f\xe2\x80\xb9", "compressed with gzip. Unpack it, or pack its files as a ZIP"},
      {"BLENDER", "a Blender project. Export it from Blender as GLB"},
      {"------", "a multipart form. Send the file's bytes alone as the body, as curl --data-binary does"},
  };
  for (size_t i = 0; i < FF_COUNT(known); i++)
    if (ff_starts_with(head, known[i].start))
      ff_refuse("\"%.100s\" is not a model but %s.", name, known[i].what);
}

static bool has_obj_vertex(ff_bytes head) {
  ff_bytes line, word;
  while (ff_next_line(&head, &line))
    if (ff_next_word(&line, &word) && (ff_is_word(word, "v") || ff_is_word(word, "mtllib"))) return true;
  return false;
}

ff_format ff_format_of(ff_bytes file, const char *name) {
  if (ff_starts_with(file, "glTF") && !ff_is_binary_stl(file)) return FF_FORMAT_GLTF;
  if (ff_starts_with(file, "Kaydara FBX")) return FF_FORMAT_FBX;
  if (ff_is_binary_stl(file) && file.size > 84) return FF_FORMAT_STL;
  ff_bytes head = ff_trim(ff_decode_text(ff_head(file, 4096))), rest = head, first;
  refuse_lookalikes(head, name);
  ff_next_word(&rest, &first);
  if (ff_is_word(first, "ply")) return FF_FORMAT_PLY;
  if (ff_starts_with(first, "solid")) return FF_FORMAT_STL;
  if (ff_is_word(first, "$MeshFormat") || ff_is_word(first, "$NOD")) return FF_FORMAT_MSH;
  if (ff_starts_with(first, "ISO-10303-21")) return FF_FORMAT_IFC;
  if (ff_starts_with(first, "<") && ff_find(head, "<COLLADA")) return FF_FORMAT_DAE;
  ff_format named = ff_format_by_name(name);
  if (named != FF_FORMAT_UNKNOWN) return named;
  if (strcasecmp(ff_base_name(name), "patient.json") == 0)
    ff_refuse("patient.json only lists a patient's files. Upload a ZIP of it together with them.");
  if (ff_starts_with(first, "{")) return FF_FORMAT_GLTF;
  if (ff_starts_with(head, "; FBX")) return FF_FORMAT_FBX;
  if (has_obj_vertex(head)) return FF_FORMAT_OBJ;
  ff_refuse("\"%.100s\" is not in a format that Footfall reads. Export it as " FF_FORMAT_LIST ".", name);
}
