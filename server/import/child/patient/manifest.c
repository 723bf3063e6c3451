#include "server/import/child/patient/manifest.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_read.h"
#include "server/base/text.h"
#include "server/import/child/upload/text.h"

enum { MAX_NESTING = 64, ROOT = -1 };

static ff_entry *find_file(const ff_upload *upload, const cJSON *value, const char *label) {
  const char *path = cJSON_GetStringValue(value);
  if (!path || !*path) ff_refuse("In patient.json, %s needs the path of a model file, as text.", label);
  /* Not by its name alone, as textures are: right/femur.stl must never stand in for left/femur.stl. */
  ff_entry *file = ff_upload_find_exactly(upload, path);
  if (file) return file;
  const ff_entry *namesake = ff_upload_find(upload, path);
  if (namesake)
    ff_refuse(
        "In patient.json, %s names \"%.100s\", which is missing from the ZIP. It does hold \"%.100s\": give "
        "paths from the folder of patient.json.",
        label, path, namesake->path);
  ff_refuse(
      "In patient.json, %s names \"%.150s\", which is missing from the ZIP. Add the file, or mend the path.",
      label, path);
}

static void name_after_file(char name[FF_ANATOMY_NAME_SIZE], const char *path) {
  const char *base = ff_base_name(path), *dot = strrchr(base, '.');
  size_t size = dot && dot > base ? (size_t)(dot - base) : strlen(base);
  if (size >= FF_ANATOMY_NAME_SIZE) size = FF_ANATOMY_NAME_SIZE - 1;
  while (size && !ff_utf8_valid(base, size)) size--;
  snprintf(name, FF_ANATOMY_NAME_SIZE, "%.*s", size ? (int)size : 5, size ? base : "organ");
}

static const cJSON *read_list(const cJSON *root, const char *key, int limit) {
  const cJSON *list = ff_json_get(root, key);
  if (list && !cJSON_IsNull(list) && !cJSON_IsArray(list))
    ff_refuse("In patient.json, \"%s\" must be a list, in square brackets.", key);
  if (cJSON_GetArraySize(list) > limit)
    ff_refuse("patient.json lists %d %s, and the limit is %d. Join some into one file.",
              cJSON_GetArraySize(list), key, limit);
  return list;
}

static void read_organs(const ff_upload *upload, const cJSON *root, ff_manifest *manifest) {
  const cJSON *organs = read_list(root, "organs", FF_MAX_ORGANS), *organ;
  cJSON_ArrayForEach(organ, organs) {
    ff_manifest_entry entry = {.part = {.layer = FF_LAYER_ORGAN, .parent = ROOT}};
    snprintf(entry.label, sizeof entry.label, "organs[%zu]", manifest->count - 1);
    entry.file = find_file(upload, organ, entry.label);
    name_after_file(entry.part.name, organ->valuestring);
    FF_PUSH(*manifest, entry);
  }
}

static void read_joint(const cJSON *bone, ff_manifest_entry *entry) {
  const cJSON *joint = ff_json_get(bone, "joint"), *number;
  bool valid = cJSON_IsArray(joint) && cJSON_GetArraySize(joint) == 3;
  size_t axis = 0;
  cJSON_ArrayForEach(number, joint) {
    valid = valid && cJSON_IsNumber(number) && fabs(number->valuedouble) < 1e12;
    if (valid) entry->joint[axis++] = number->valuedouble;
  }
  if (!valid) ff_refuse("In patient.json, %s needs a \"joint\" of three numbers, [x, y, z].", entry->label);
}

static int index_of(const ff_manifest *bones, const char *name) {
  for (size_t i = 0; i < bones->count; i++)
    if (strcmp(bones->items[i].part.name, name) == 0) return (int)i;
  return ROOT;
}

static void read_bone(const ff_upload *upload, const cJSON *bone, ff_manifest *bones) {
  ff_manifest_entry entry = {.part.layer = FF_LAYER_BONE};
  const char *name = cJSON_GetStringValue(ff_json_get(bone, "name"));
  if (!name || !*name)
    ff_refuse("In patient.json, bones[%zu] has no \"name\". A bone is {name, parent, mesh, joint}.",
              bones->count);
  snprintf(entry.label, sizeof entry.label, "bones[%zu] (\"%.100s\")", bones->count, name);
  if (strlen(name) >= FF_ANATOMY_NAME_SIZE)
    ff_refuse("In patient.json, %s has a name of over %d bytes. Shorten it.", entry.label,
              FF_ANATOMY_NAME_SIZE - 1);
  int twin = index_of(bones, name);
  if (twin != ROOT)
    ff_refuse("In patient.json, %s repeats the name of bones[%d]. Give each bone its own.", entry.label,
              twin);
  snprintf(entry.part.name, sizeof entry.part.name, "%s", name);
  if (!ff_json_get(bone, "mesh"))
    ff_refuse("In patient.json, %s has no \"mesh\". Name its model file.", entry.label);
  entry.file = find_file(upload, ff_json_get(bone, "mesh"), entry.label);
  read_joint(bone, &entry);
  FF_PUSH(*bones, entry);
}

static void link_parent(const cJSON *bone, const ff_manifest *bones, ff_manifest_entry *entry) {
  const cJSON *parent = ff_json_get(bone, "parent");
  const char *name = cJSON_GetStringValue(parent);
  if (parent && !name && !cJSON_IsNull(parent))
    ff_refuse("In patient.json, the \"parent\" of %s must be a bone's name, or null.", entry->label);
  if (!parent && entry != bones->items)
    ff_warn("In patient.json, %s has no \"parent\", so it follows no other bone. Name one, or give null.",
            entry->label);
  entry->part.parent = name ? index_of(bones, name) : ROOT;
  if (name && *name && entry->part.parent == ROOT)
    ff_refuse("In patient.json, %s has the unknown parent \"%.100s\". Name one of the bones, or give null "
              "for a root.",
              entry->label, name);
}

static void refuse_cycles(const ff_manifest *bones) {
  for (size_t i = 0; i < bones->count; i++) {
    int at = bones->items[i].part.parent;
    for (size_t steps = 0; at != ROOT && at != (int)i && steps < bones->count; steps++)
      at = bones->items[at].part.parent;
    if (at != (int)i) continue;
    ff_buffer chain = {0};
    do {
      at = bones->items[at].part.parent;
      ff_buffer_printf(&chain, " > %s", chain.size < 160 ? bones->items[at].part.name : "...");
    } while (at != (int)i && !strstr(chain.bytes, " > ..."));
    ff_refuse(
        "In patient.json, %s is its own ancestor: the parents form a cycle (%s%s). Give one of them another "
        "parent, or null.",
        bones->items[i].label, bones->items[i].part.name, chain.bytes);
  }
}

/* Keeps the manifest's order, but for bringing parents before their children. */
static void append_in_order(const ff_manifest *bones, ff_manifest *manifest) {
  int places[FF_MAX_BONES], placed = 0;
  for (size_t i = 0; i < FF_MAX_BONES; i++) places[i] = ROOT;
  while (placed < (int)bones->count)
    for (size_t i = 0; i < bones->count; i++) {
      ff_manifest_entry entry = bones->items[i];
      int parent = entry.part.parent;
      if (places[i] != ROOT || (parent != ROOT && places[parent] == ROOT)) continue;
      if (parent != ROOT) entry.part.parent = places[parent];
      places[i] = placed++;
      FF_PUSH(*manifest, entry);
    }
}

static void read_bones(const ff_upload *upload, const cJSON *root, ff_manifest *manifest) {
  const cJSON *list = read_list(root, "bones", FF_MAX_BONES), *bone;
  ff_manifest bones = {0};
  cJSON_ArrayForEach(bone, list) read_bone(upload, bone, &bones);
  if (!bones.count)
    ff_refuse("patient.json has no \"bones\". List at least one, as {name, parent, mesh, joint}.");
  ff_manifest_entry *entry = bones.items;
  cJSON_ArrayForEach(bone, list) link_parent(bone, &bones, entry++);
  refuse_cycles(&bones);
  append_in_order(&bones, manifest);
  free(bones.items);
}

static bool has_namesake(const ff_manifest *manifest, const ff_manifest_entry *entry) {
  for (const ff_manifest_entry *other = manifest->items; other < manifest->items + manifest->count; other++)
    if ((other < entry || other->part.layer == FF_LAYER_BONE) &&
        strcmp(other->part.name, entry->part.name) == 0)
      return true;
  return false;
}

/* Tissues are asked for by name, and left/kidney.obj has the name of right/kidney.obj. */
static void number_namesakes(ff_manifest *manifest) {
  for (ff_manifest_entry *entry = manifest->items; entry->part.layer != FF_LAYER_BONE; entry++) {
    char stem[FF_ANATOMY_NAME_SIZE - sizeof "_65535"];
    size_t size = strnlen(entry->part.name, sizeof stem - 1);
    while (!ff_utf8_valid(entry->part.name, size)) size--;
    memcpy(stem, entry->part.name, size);
    stem[size] = 0;
    for (uint16_t number = 2; has_namesake(manifest, entry); number++)
      snprintf(entry->part.name, sizeof entry->part.name, "%s_%u", stem, number);
  }
}

static _Noreturn void refuse_json(ff_bytes text, const ff_error *error) {
  const char *stop = cJSON_GetErrorPtr();
  if (!stop) ff_refuse("patient.json cannot be read. %.400s", error->detail);
  size_t number = 0;
  for (ff_bytes line, rest = text; ff_next_line(&rest, &line) && line.bytes <= stop;) number++;
  ff_refuse("patient.json is not valid JSON at or before line %zu. Check its commas, quotes and brackets.",
            number);
}

ff_manifest ff_read_manifest(const ff_upload *upload) {
  ff_bytes text = ff_decode_text(upload->model);
  if (!ff_utf8_valid(upload->model.bytes, upload->model.size) &&
      !memchr(upload->model.bytes, 0, upload->model.size))
    ff_warn(
        "patient.json is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.");
  ff_error error = {0};
  cJSON *root = ff_json_parse(text.bytes, text.size, MAX_NESTING, &error);
  if (!root) refuse_json(text, &error);
  if (!ff_json_get(root, "skin"))
    ff_refuse(
        "patient.json has no \"skin\". It is {skin, organs: [file], bones: [{name, parent, mesh, joint}]}.");
  for (const cJSON *field = root->child; field; field = field->next)
    if (strcasecmp(field->string, "organ") == 0 ||
        (strcasecmp(field->string, "organs") == 0 && strcmp(field->string, "organs") != 0))
      ff_warn("In patient.json, \"%s\" was ignored: the list of organs is called \"organs\".", field->string);
  ff_manifest manifest = {0};
  ff_manifest_entry skin = {.part = {.name = "skin", .layer = FF_LAYER_SKIN, .parent = ROOT},
                            .label = "\"skin\""};
  skin.file = find_file(upload, ff_json_get(root, "skin"), skin.label);
  FF_PUSH(manifest, skin);
  read_organs(upload, root, &manifest);
  read_bones(upload, root, &manifest);
  number_namesakes(&manifest);
  cJSON_Delete(root);
  return manifest;
}
