/* A world's settings, and their JSON. */
#pragma once
#include "db/records.h"
#include "server/world/fields.h"

enum { FF_WORLD_NAME_SIZE = 65 };

typedef enum { FF_TRIGGER_INSTANT, FF_TRIGGER_CLUSTERED, FF_TRIGGER_OFF } ff_trigger;

typedef struct {
  ff_trigger trigger;
  bool scouts;
  double tolerance, max_distance;
  uint32_t min_contacts;
} ff_refinement;

typedef struct {
  bool ground, paused, perceptual;
  ff_vec3 spawn, gravity;
  double time_of_day; /* in hours */
  ff_refinement refinement;
} ff_settings;

/* What a listing of worlds tells of one. */
typedef struct {
  char name[FF_WORLD_NAME_SIZE];
  ff_settings settings;
  uint32_t avatars;
  ff_role role; /* of whoever asks */
} ff_world_summary;

ff_settings ff_default_settings(void);
bool ff_is_world_name(const char *name);
/* Applies the members present. After a failure `settings` is of no use. */
bool ff_settings_read(ff_settings *settings, const cJSON *json, double max_coordinate, ff_error *error);
void ff_settings_store(ff_db *db, const ff_settings *settings);
bool ff_settings_load(ff_db *db, ff_settings *settings, ff_error *error);
void ff_world_summary_write(ff_buffer *out, const char *key, const ff_world_summary *summary);
