#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/foreign/prepare.h"

#define POINT "=IFCCARTESIANPOINT(("

/* Assimp trips on quotes and escapes within strings, and we need only the plain ones. Returns the end. */
static const char *copy_string(const char *at, const char *end, char **out) {
  *(*out)++ = *at++;
  for (; at < end && (*at != '\'' || (at + 1 < end && at[1] == '\'')); at += *at == '\'' ? 2 : 1)
    *(*out)++ = (char)(isalnum((unsigned char)*at) || *at == '$' || *at == '-' ? *at : '_');
  if (at < end) *(*out)++ = *at++;
  return at;
}

/* One statement a line, in capitals, without blanks or comments. */
static ff_buffer normalise(ff_bytes text) {
  ff_buffer clean = {0};
  ff_buffer_text(&clean, "");
  for (const char *at = text.bytes, *end = at + text.size; at < end;) {
    if (*at == '/' && at + 1 < end && at[1] == '*') {
      const char *close = ff_find(ff_bytes_from(text, at + 2), "*/");
      at = close ? close + 2 : end;
      continue;
    }
    char *start = ff_buffer_room(&clean, *at == '\'' ? (size_t)(end - at) : 2), *out = start;
    if (*at == '\'') {
      at = copy_string(at, end, &out);
    } else {
      if (*at > ' ') *out++ = (char)toupper(*at);
      if (*at++ == ';') *out++ = '\n';
    }
    ff_buffer_commit(&clean, (size_t)(out - start));
  }
  return clean;
}

/* Many writers leave out the owner history that follows an entity's id. Assimp accepts that only as
 * "derived". */
static void excuse_owner_histories(ff_buffer text) {
  enum { ID_LENGTH = 22 };
  for (char *at = text.bytes; (at = strstr(at, "',$,")); at++)
    if (at - text.bytes > ID_LENGTH + 2 && memcmp(at - ID_LENGTH - 2, "('", 2) == 0) at[2] = '*';
}

static void check_schema(const char *path, const char *text) {
  const char *schema = strstr(text, "FILE_SCHEMA(('");
  if (strncmp(text, "ISO-10303-21;", 13) != 0 || !schema)
    ff_refuse("\"%.100s\" is not an IFC file: it has no STEP header with a schema. Export it again.", path);
  schema += strlen("FILE_SCHEMA(('");
  int length = (int)strcspn(schema, "'\n");
  if (length > 40) length = 40;
  if (strncasecmp(schema, "IFC", 3) != 0)
    ff_refuse("\"%.100s\" is a STEP file of schema %.*s, not IFC. Export it as a mesh, such as GLB or STL.",
              path, length, schema);
  if (strncasecmp(schema, "IFC2X", 5) != 0)
    ff_refuse(
        "This file's schema is %.*s. IFC4 is converted in the browser: drop the file into the world's page. "
        "Over REST, send IFC2x3 or GLB.",
        length, schema);
  if (!strstr(text, "END-ISO-10303-21"))
    ff_refuse("The IFC file is truncated: it lacks its last line. Export or download it again.");
}

/* Reads the coordinates at `*at`, moves past them, and returns how many there are. */
static int read_point(char **at, double point[3]) {
  int count = 0;
  point[0] = point[1] = point[2] = 0;
  do {
    if (count == 3)
      ff_refuse(
          "A point in the IFC file has more than 3 coordinates, as happens with decimal commas. Export it "
          "with decimal points.");
    point[count] = strtod(*at + (count > 0), at);
    count++;
  } while (**at == ',');
  return count;
}

static bool is_far(const double point[3], double far) { return fabs(point[0]) > far || fabs(point[1]) > far; }

/* Survey coordinates are one cluster of far points, be they the site's alone or every wall's. Far points that
 * lie apart may cancel one another out, and are left as they are. */
static bool find_origin(char *text, double far, double origin[3]) {
  bool found = false, clustered = true;
  for (char *at = text; (at = strstr(at, POINT));) {
    double point[3];
    at += strlen(POINT);
    read_point(&at, point);
    if (!is_far(point, far)) continue;
    for (int axis = 0; axis < 2 && !found; axis++) origin[axis] = round(point[axis]);
    found = true;
    clustered &= hypot(point[0] - origin[0], point[1] - origin[1]) < far / 4;
  }
  if (!clustered) origin[0] = origin[1] = 0;
  return found && clustered;
}

static ff_buffer shift(ff_buffer text, double far, const double origin[3]) {
  ff_buffer shifted = {0};
  char *copied = text.bytes;
  for (char *at = text.bytes; (at = strstr(at, POINT));) {
    double point[3];
    char *start = at += strlen(POINT);
    int count = read_point(&at, point);
    if (!is_far(point, far)) continue;
    ff_buffer_add(&shifted, copied, (size_t)(start - copied));
    for (int axis = 0; axis < count; axis++)
      ff_buffer_printf(&shifted, "%s%.7f", axis ? "," : "", point[axis] - origin[axis]);
    copied = at;
  }
  ff_buffer_text(&shifted, copied);
  ff_buffer_free(&text);
  return shifted;
}

ff_prepared ff_prepare_ifc(const ff_upload *upload) {
  ff_prepared out = {.rewritten = normalise(ff_decode_text(upload->model))};
  check_schema(upload->path, out.rewritten.bytes);
  excuse_owner_histories(out.rewritten);
  double far = 40000;
  if (strstr(out.rewritten.bytes, ".LENGTHUNIT.,.MILLI."))
    far *= 1000;
  else if (strstr(out.rewritten.bytes, ".LENGTHUNIT.,.CENTI."))
    far *= 100;
  if (find_origin(out.rewritten.bytes, far, out.origin))
    out.rewritten = shift(out.rewritten, far, out.origin);
  return out;
}
