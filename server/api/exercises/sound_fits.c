#include <stdio.h>
#include <stdlib.h>

#include "server/api/exercises/handlers.h"

enum { MOST_MEASUREMENTS = 10000 };

typedef FF_LIST(ff_reading) readings;

static void read_measurements(ff_call *call, readings by_metal[FF_METALS]) {
  static const char *const KNOWN[] = {"kind", "distance", "height", "volume", "pitch", NULL};
  ff_fields body = ff_fields_of(call->body, "", (const char *const[]){"measurements", NULL}, &call->error);
  const cJSON *list = ff_field(&body, "measurements"), *item;
  if (!cJSON_IsArray(list) || !list->child || cJSON_GetArraySize(list) > MOST_MEASUREMENTS)
    ff_field_refuse(&body, "measurements",
                    "must be a list of {kind, distance, height, volume, pitch}, up to the limit of %d.",
                    MOST_MEASUREMENTS);
  size_t index = 0;
  cJSON_ArrayForEach(item, list) {
    if (call->error.status) return;
    char prefix[64];
    snprintf(prefix, sizeof prefix, "measurements[%zu].", index++);
    ff_fields fields = ff_fields_of(item, prefix, KNOWN, &call->error);
    for (const char *const *name = KNOWN; *name; name++) ff_field_require(&fields, *name);
    ff_reading reading = {0};
    int metal = 0;
    ff_field_choice(&fields, "kind", FF_TARGET_NAMES, FF_METALS, &metal);
    ff_field_number(&fields, "distance", 0, 5, &reading.distance);
    ff_field_number(&fields, "height", 0, 5, &reading.height);
    ff_field_number(&fields, "volume", 0, 1, &reading.volume);
    ff_field_number(&fields, "pitch", 0, 20000, &reading.pitch);
    FF_PUSH(by_metal[metal], reading);
  }
}

static void write_fits(ff_buffer *out, const readings by_metal[FF_METALS],
                       const ff_tone_fit fits[FF_METALS]) {
  ff_json_open(out, NULL, '{');
  ff_json_open(out, "sound", '{');
  for (int metal = 0; metal < FF_METALS; metal++)
    ff_tone_write(out, FF_TARGET_NAMES[metal], &fits[metal].tone);
  ff_json_close(out, '}');
  ff_json_open(out, "errors", '{');
  for (int metal = 0; metal < FF_METALS; metal++) {
    if (!by_metal[metal].count) continue;
    ff_json_open(out, FF_TARGET_NAMES[metal], '{');
    ff_json_number(out, "volume", fits[metal].volume_error);
    ff_json_number(out, "pitch", fits[metal].pitch_error);
    ff_json_number(out, "count", (double)by_metal[metal].count);
    ff_json_close(out, '}');
  }
  ff_json_close(out, '}');
  ff_json_close(out, '}');
}

static void fit(ff_call *call) {
  readings by_metal[FF_METALS] = {0};
  ff_tone_fit fits[FF_METALS];
  read_measurements(call, by_metal);
  for (int metal = 0; metal < FF_METALS; metal++) {
    const readings *own = &by_metal[metal];
    fits[metal] = (ff_tone_fit){.tone = FF_DEFAULT_TONES[metal]};
    const char *why_not = own->count && !call->error.status
                              ? ff_fit_tone(own->items, own->count, fits[metal].tone.fade, &fits[metal])
                              : NULL;
    if (why_not)
      ff_error_set(&call->error, 422, "The `measurements` of kind %s cannot be fitted: %s.",
                   FF_TARGET_NAMES[metal], why_not);
  }
  write_fits(&call->out, by_metal, fits);
  for (int metal = 0; metal < FF_METALS; metal++) free(by_metal[metal].items);
}

void ff_fit_sound(ff_call *call) { ff_call_offload(call, call->host->reading, fit, NULL); }
