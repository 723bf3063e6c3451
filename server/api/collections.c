#include "server/api/collections.h"

#include <string.h>

enum {
  TEXT_CHARACTERS = 2000,
  NAME_CHARACTERS = 100,
  MOST_STOPS = 200,
  MOST_ITEMS = 10000,
  MOST_POSES = 1000,
  CHAT_KEPT = 1000
};

static void check_words(const ff_fields *fields, const char *name, size_t most) {
  const char *text;
  if (ff_field_text(fields, name, most, &text) && !text[strspn(text, " \t\r\n")])
    ff_field_refuse(fields, name, "must not be empty.");
}

static void check_chat(const ff_fields *fields, double max_coordinate) {
  (void)max_coordinate;
  check_words(fields, "text", TEXT_CHARACTERS);
}

static void check_note(const ff_fields *fields, double max_coordinate) {
  check_words(fields, "text", TEXT_CHARACTERS);
  ff_field_point(fields, "position", max_coordinate, &(ff_vec3){0});
  ff_field_bool(fields, "resolved", &(bool){false});
}

static void check_viewpoint(const ff_fields *fields, double max_coordinate) {
  check_words(fields, "name", NAME_CHARACTERS);
  ff_field_point(fields, "position", max_coordinate, &(ff_vec3){0});
  ff_field_number(fields, "yaw", -1e9, 1e9, &(double){0});
  ff_field_number(fields, "pitch", -1.6, 1.6, &(double){0});
}

static void check_tour(const ff_fields *fields, double max_coordinate) {
  (void)max_coordinate;
  check_words(fields, "name", NAME_CHARACTERS);
  ff_field_number(fields, "seconds", 0, 3600, &(double){0});
  const cJSON *stops = ff_field(fields, "stops");
  bool sound = cJSON_IsArray(stops) && cJSON_GetArraySize(stops) <= MOST_STOPS;
  for (const cJSON *stop = sound ? stops->child : NULL; stop; stop = stop->next)
    sound &= cJSON_IsString(stop) && stop->valuestring[0] == 'v' && strlen(stop->valuestring) < 24;
  if (stops && !sound)
    ff_field_refuse(fields, "stops", "must be an array of at most %d viewpoints' ids.", MOST_STOPS);
}

static void check_pose(const ff_fields *fields, double max_coordinate) {
  (void)max_coordinate;
  check_words(fields, "name", NAME_CHARACTERS);
  ff_field_text(fields, "asset", 64, &(const char *){NULL});
  if (cJSON_IsNull(ff_field(fields, "pose")))
    ff_field_refuse(fields, "pose", "must not be null. The rest pose is {}.");
  ff_pose_check(fields, NULL);
}

#define NAMES(...)                                                                                           \
  (const char *const[]) { __VA_ARGS__, NULL }

const ff_collection FF_COLLECTIONS[] = {
    {"notes", 'n', NAMES("text", "position", "resolved"), NAMES("text", "position"), check_note,
     .most = MOST_ITEMS},
    {"viewpoints", 'v', NAMES("name", "position", "yaw", "pitch"), NAMES("name", "position", "yaw", "pitch"),
     check_viewpoint, .most = MOST_ITEMS},
    {"tours", 't', NAMES("name", "stops", "seconds"), NAMES("name", "stops"), check_tour, .most = MOST_ITEMS},
    {"poses", 'p', NAMES("name", "pose", "asset"), NAMES("name", "pose"), check_pose, .most = MOST_POSES},
    {"chat", 'l', NAMES("text"), NAMES("text"), check_chat, .most = CHAT_KEPT, .forgets_oldest = true,
     .is_talk = true},
    {0},
};

const ff_collection *ff_collection_in(const char *text) {
  const ff_collection *collection = FF_COLLECTIONS;
  while (collection[1].name && !strstr(text, collection->name)) collection++;
  return collection;
}

void ff_collection_check(const ff_collection *collection, const ff_fields *fields, bool whole,
                         double max_coordinate) {
  for (const char *const *name = collection->required; whole && *name; name++)
    ff_field_require(fields, *name);
  collection->check(fields, max_coordinate);
}
