/* Slicers keep each object in a part of its own, which Assimp does not follow, and it ignores the unit. So
 * the parts are joined, and packed afresh. */
#include <stdlib.h>
#include <string.h>

#include "server/import/child/foreign/prepare.h"
#include "server/import/child/foreign/xml.h"

typedef struct {
  const ff_upload *upload;
  ff_buffer resources, build;
  FF_LIST(ff_entry *) parts;
  double unit;
} package;

static ff_entry *find_part(const package *source, ff_bytes path) {
  char *name = strndup(path.bytes, path.size);
  ff_entry *part = name ? ff_upload_find(source->upload, name) : NULL;
  if (!part) ff_refuse("The 3MF lacks its part \"%.150s\". Export it again.", name ? name : "");
  free(name);
  return part;
}

static size_t part_number(package *source, ff_entry *part) {
  for (size_t i = 0; i < source->parts.count; i++)
    if (source->parts.items[i] == part) return i;
  FF_PUSH(source->parts, part);
  return source->parts.count - 1;
}

static ff_entry *root_part(const package *source) {
  ff_entry *relationships = ff_upload_find(source->upload, "_rels/.rels");
  ff_bytes rest = relationships ? ff_decode_text(ff_entry_read(relationships)) : (ff_bytes){"", 0};
  for (ff_tag tag; ff_next_tag(&rest, &tag);) {
    ff_bytes type = ff_attribute(&tag, "Type"), target = ff_attribute(&tag, "Target");
    if (type.size && target.size && ff_find(type, "/3dmodel")) return find_part(source, target);
  }
  return find_part(source, (ff_bytes){"3D/3dmodel.model", strlen("3D/3dmodel.model")});
}

static double unit_of(const ff_tag *model) {
  static const struct {
    const char *name;
    double metres;
  } units[] = {{"micron", 1e-6}, {"millimeter", 1e-3}, {"centimeter", 0.01},
               {"inch", 0.0254}, {"foot", 0.3048},     {"meter", 1}};
  ff_bytes name = ff_attribute(model, "unit");
  for (size_t i = 0; i < FF_COUNT(units); i++)
    if (ff_is_word(name, units[i].name)) return units[i].metres;
  if (name.size)
    ff_refuse("\"%.*s\" is not a unit of 3MF. Export it again.", (int)ff_head(name, 40).size, name.bytes);
  return 1e-3;
}

/* Assimp splits a transform at single spaces, and knows no decimal comma. */
static void copy_values(ff_buffer *out, ff_bytes values) {
  ff_bytes word;
  for (bool first = true; ff_next_word(&values, &word); first = false) {
    if (!first) ff_buffer_text(out, " ");
    ff_buffer_add(out, word.bytes, word.size);
    char *comma = memchr(out->bytes + out->size - word.size, ',', word.size);
    if (comma) *comma = '.';
  }
}

/* Copies the attributes that matter. Each part numbers its resources by itself, so ids are made distinct. */
static void copy_attributes(package *source, size_t part, const ff_tag *tag, ff_buffer *out) {
  enum { IDS_A_PART = 100000, PLAIN = 6 };
  static const char *const keys[] = {"x",   "y",        "z",      "v1",        "v2",           "v3", "id",
                                     "pid", "objectid", "pindex", "transform", "displaycolor", "p1", "name"};
  bool vertex = ff_is_word(tag->name, "vertex");
  for (size_t i = vertex ? 0 : 3; i < (vertex ? 3 : FF_COUNT(keys)); i++) {
    ff_bytes value = ff_attribute(tag, keys[i]);
    if (!value.size || memchr(value.bytes, '"', value.size)) continue;
    ff_buffer_text(out, " ");
    ff_buffer_text(out, keys[i]);
    ff_buffer_text(out, "=\"");
    if (i >= PLAIN && strstr(keys[i], "id")) {
      ff_bytes path = ff_attribute(tag, "path");
      size_t owner = path.size ? part_number(source, find_part(source, path)) : part;
      ff_buffer_printf(out, "%zu", owner * IDS_A_PART + ff_whole_number(value));
    } else {
      copy_values(out, value);
    }
    ff_buffer_text(out, "\"");
  }
}

static bool is_kept(const ff_tag *tag) {
  static const char *const names[] = {"vertex", "triangle",      "vertices",   "triangles",
                                      "mesh",   "object",        "components", "component",
                                      "item",   "basematerials", "base"};
  for (size_t i = 0; i < FF_COUNT(names); i++)
    if (ff_is_word(tag->name, names[i])) return true;
  return false;
}

static void copy_part(package *source, size_t part) {
  ff_bytes rest = ff_decode_text(ff_entry_read(source->parts.items[part]));
  bool complete = false;
  for (ff_tag tag; ff_next_tag(&rest, &tag);) {
    if (!is_kept(&tag)) {
      complete = tag.closes && ff_is_word(tag.name, "model");
      if (!part && tag.opens && ff_is_word(tag.name, "model")) source->unit = unit_of(&tag);
      if (ff_is_word(tag.name, "texture2d") || ff_is_word(tag.name, "colorgroup"))
        ff_warn("The 3MF's textures and colour groups were left out. To keep them, export it as GLB.");
      continue;
    }
    bool item = ff_is_word(tag.name, "item");
    if (item && part) continue;
    ff_buffer *out = item ? &source->build : &source->resources;
    ff_buffer_text(out, tag.opens ? "<" : "</");
    ff_buffer_add(out, tag.name.bytes, tag.name.size);
    copy_attributes(source, part, &tag, out);
    ff_buffer_text(out, tag.opens && tag.closes ? "/>" : ">");
  }
  if (!complete)
    ff_refuse("The 3MF's part \"%.150s\" is truncated. Export it again.", source->parts.items[part]->path);
}

static bool add_stored(zip_t *zip, const char *name, const char *bytes, size_t size) {
  zip_source_t *content = zip_source_buffer(zip, bytes, size, 0);
  zip_int64_t index = content ? zip_file_add(zip, name, content, 0) : -1;
  return index >= 0 && zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_STORE, 0) == 0;
}

static ff_buffer pack(ff_bytes model) {
  static const char relationships[] =
      "<Relationships><Relationship Id=\"model\" Target=\"/3D/3dmodel.model\" "
      "Type=\"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel\"/></Relationships>";
  zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
  zip_t *zip = memory ? zip_open_from_source(memory, ZIP_TRUNCATE, NULL) : NULL;
  if (zip) zip_source_keep(memory);
  zip_stat_t packed;
  if (!zip || !add_stored(zip, "_rels/.rels", relationships, strlen(relationships)) ||
      !add_stored(zip, "3D/3dmodel.model", model.bytes, model.size) || zip_close(zip) != 0 ||
      zip_source_stat(memory, &packed) != 0 || zip_source_open(memory) != 0)
    _Exit(FF_EXIT_OUT_OF_MEMORY); /* nothing else can go wrong in memory */
  ff_buffer out = {0};
  zip_source_read(memory, ff_buffer_room(&out, packed.size), packed.size);
  ff_buffer_commit(&out, packed.size);
  zip_source_close(memory);
  zip_source_free(memory);
  return out;
}

ff_prepared ff_prepare_3mf(const ff_upload *upload) {
  if (!upload->files.count)
    ff_refuse("\"%.100s\" is not a 3MF, which is a kind of ZIP. Export it again.", upload->path);
  package source = {.upload = upload};
  ff_buffer *model = &source.resources;
  ff_buffer_text(model, "<model><resources>");
  part_number(&source, root_part(&source));
  for (size_t part = 0; part < source.parts.count; part++) copy_part(&source, part);
  if (!source.build.size) ff_refuse_no_triangles();
  ff_buffer_printf(model, "</resources><build>%s</build></model>", source.build.bytes);
  ff_check_copies(ff_bytes_of(*model));
  ff_prepared out = {.rewritten = pack(ff_bytes_of(*model)), .unit = source.unit};
  ff_buffer_free(model);
  ff_buffer_free(&source.build);
  free(source.parts.items);
  return out;
}
