#include "server/world/appearance.h"

#include <stdio.h>
#include <string.h>

#include "server/base/json_write.h"

enum { SHADER_CHARACTERS = 16384 };

static void read_share(const ff_fields *fields, const char *name, bool *present, double *value) {
  *present =
      !cJSON_IsNull(ff_field(fields, name)) && (ff_field_number(fields, name, 0, 1, value) || *present);
}

void ff_appearance_read(ff_appearance *appearance, const ff_fields *outer) {
  const cJSON *json = ff_field(outer, "appearance");
  if (cJSON_IsNull(json)) *appearance = (ff_appearance){0};
  if (!json || cJSON_IsNull(json)) return;
  char prefix[64];
  ff_fields fields = ff_fields_in(
      outer, "appearance", (const char *const[]){"color", "roughness", "opacity", "shader", NULL}, prefix);
  const cJSON *color = ff_field(&fields, "color");
  const char *text = cJSON_GetStringValue(color);
  if (cJSON_IsNull(color) ||
      (text && strlen(text) == 7 && text[0] == '#' && strspn(text + 1, "0123456789abcdefABCDEF") == 6))
    snprintf(appearance->color, sizeof appearance->color, "%.7s", text ? text : "");
  else if (color)
    ff_field_refuse(&fields, "color", "must be like \"#c8553d\", or null for the model's own.");
  read_share(&fields, "roughness", &appearance->has_roughness, &appearance->roughness);
  read_share(&fields, "opacity", &appearance->has_opacity, &appearance->opacity);
  ff_field_optional_text(&fields, "shader", SHADER_CHARACTERS, &appearance->shader);
}

void ff_appearance_write(ff_buffer *out, const ff_appearance *appearance) {
  if (!*appearance->color && !appearance->has_roughness && !appearance->has_opacity && !appearance->shader)
    return;
  ff_json_open(out, "appearance", '{');
  if (*appearance->color) ff_json_string(out, "color", appearance->color);
  if (appearance->has_roughness) ff_json_number(out, "roughness", appearance->roughness);
  if (appearance->has_opacity) ff_json_number(out, "opacity", appearance->opacity);
  if (appearance->shader) ff_json_string(out, "shader", appearance->shader);
  ff_json_close(out, '}');
}
