#include "server/world/settings.h"

#include <math.h>
#include <string.h>

#include "server/base/json_write.h"

static const char *const TRIGGERS[] = {"instant", "clustered", "off"};

ff_settings ff_default_settings(void) {
  return (ff_settings){.ground = true,
                       .perceptual = true,
                       .time_of_day = 14,
                       .gravity = ff_v3(0, -9.81, 0),
                       .refinement = {.trigger = FF_TRIGGER_INSTANT,
                                      .scouts = true,
                                      .tolerance = 0.05,
                                      .max_distance = 0.5,
                                      .min_contacts = 5}};
}

bool ff_is_world_name(const char *name) {
  size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
  return length > 0 && length < FF_WORLD_NAME_SIZE && !name[length];
}

static void read_refinement(ff_refinement *refinement, const cJSON *json, ff_error *error) {
  static const char *const KNOWN[] = {"trigger", "scouts", "tolerance", "min_contacts", "max_distance", NULL};
  ff_fields fields = ff_fields_of(json, "refinement.", KNOWN, error);
  int trigger;
  if (ff_field_choice(&fields, "trigger", TRIGGERS, FF_COUNT(TRIGGERS), &trigger))
    refinement->trigger = (ff_trigger)trigger;
  ff_field_bool(&fields, "scouts", &refinement->scouts);
  ff_field_number(&fields, "tolerance", 0.001, 10, &refinement->tolerance);
  ff_field_whole(&fields, "min_contacts", 1, 10000, &refinement->min_contacts);
  ff_field_number(&fields, "max_distance", 0.001, 100, &refinement->max_distance);
}

bool ff_settings_read(ff_settings *settings, const cJSON *json, double max_coordinate, ff_error *error) {
  /* The last three are only ever written, and are let through so that a world can be sent back as it came. */
  static const char *const KNOWN[] = {"name",       "ground",      "spawn", "gravity", "paused", "perceptual",
                                      "refinement", "time_of_day", "id",    "avatars", "role",   NULL};
  ff_fields fields = ff_fields_of(json, "", KNOWN, error);
  ff_field_bool(&fields, "ground", &settings->ground);
  ff_field_point(&fields, "spawn", max_coordinate, &settings->spawn);
  ff_field_numbers(&fields, "gravity", 3, 10000, settings->gravity.at);
  ff_field_bool(&fields, "paused", &settings->paused);
  ff_field_bool(&fields, "perceptual", &settings->perceptual);
  ff_field_number(&fields, "time_of_day", 0, 24, &settings->time_of_day);
  const cJSON *refinement = ff_field(&fields, "refinement");
  if (refinement) read_refinement(&settings->refinement, refinement, error);
  return ff_fields_ok(&fields);
}

static void write_members(ff_buffer *out, const ff_settings *settings) {
  ff_json_bool(out, "ground", settings->ground);
  ff_json_numbers(out, "spawn", settings->spawn.at, 3);
  ff_json_numbers(out, "gravity", settings->gravity.at, 3);
  ff_json_bool(out, "paused", settings->paused);
  ff_json_bool(out, "perceptual", settings->perceptual);
  ff_json_number(out, "time_of_day", settings->time_of_day);
  ff_json_open(out, "refinement", '{');
  ff_json_string(out, "trigger", TRIGGERS[settings->refinement.trigger]);
  ff_json_bool(out, "scouts", settings->refinement.scouts);
  ff_json_number(out, "tolerance", settings->refinement.tolerance);
  ff_json_number(out, "min_contacts", settings->refinement.min_contacts);
  ff_json_number(out, "max_distance", settings->refinement.max_distance);
  ff_json_close(out, '}');
}

void ff_settings_store(ff_db *db, const ff_settings *settings) {
  ff_buffer json = {0};
  ff_json_open(&json, NULL, '{');
  write_members(&json, settings);
  ff_json_close(&json, '}');
  ff_db_put_settings(db, json.bytes);
  ff_buffer_free(&json);
}

bool ff_settings_load(ff_db *db, ff_settings *settings, ff_error *error) {
  ff_buffer text = {0};
  ff_db_get_settings(db, &text);
  cJSON *json = ff_json_parse(text.bytes, text.size, CJSON_NESTING_LIMIT, error);
  *settings = ff_default_settings();
  bool read = json && ff_settings_read(settings, json, INFINITY, error);
  cJSON_Delete(json);
  ff_buffer_free(&text);
  return read || FF_FAIL(error, 500, "The settings in the world's file are damaged.");
}

void ff_world_summary_write(ff_buffer *out, const char *key, const ff_world_summary *summary) {
  ff_json_open(out, key, '{');
  ff_json_string(out, "id", summary->name);
  ff_json_string(out, "name", summary->name);
  write_members(out, &summary->settings);
  ff_json_number(out, "avatars", summary->avatars);
  ff_json_string(out, "role", FF_ROLE_NAMES[summary->role]);
  ff_json_close(out, '}');
}
