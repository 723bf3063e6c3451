#include "server/walk/bvh.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double LARGEST_NUMBER = 1e9;

typedef struct {
  const char *at, *end;
  unsigned line;
  char word[64]; /* the latest, cut short if need be */
  bool is_cut;
  ff_error *error;
} reader;

/* Takes off a byte-order mark, and narrows UTF-16 and UTF-32, in which only a name could be more than ASCII.
 */
static char *plain_text(const uint8_t *bytes, size_t *size) {
  size_t zeros = 0, mark = 0;
  for (size_t i = 4; i < 12 && i < *size; i++) zeros += !bytes[i];
  size_t width = zeros == 6 ? 4 : zeros == 4 ? 2 : 1, low = width > 1 && !bytes[4] ? width - 1 : 0;
  if (width > 1 && bytes[low] == 0xff) mark = width;
  if (*size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0) mark = 3;
  *size = (*size - mark) / width;
  char *text = ff_alloc(*size + 1, 1);
  for (size_t i = 0; i < *size; i++) {
    const uint8_t *unit = bytes + mark + i * width;
    text[i] = (char)(width > 1 && (unit[low] > 0x7f || unit[low ^ 1]) ? '_' : unit[low]);
  }
  return text;
}

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }
static bool is_blank(char c) { return (unsigned char)c <= ' '; }
static bool is_mark(char c) { return c == '{' || c == '}' || c == ':'; }

/* Returns whether the line has another word. */
static bool skip_blanks(reader *r) {
  while (r->at < r->end && is_blank(*r->at) && !is_line_end(*r->at)) r->at++;
  if (r->at < r->end && *r->at == '#')
    while (r->at < r->end && !is_line_end(*r->at)) r->at++;
  return r->at < r->end && !is_line_end(*r->at);
}

/* Returns whether the file has another word. */
static bool skip_lines(reader *r) {
  while (!skip_blanks(r)) {
    if (r->at == r->end) return false;
    r->line += *r->at == '\n' || r->at[1] != '\n';
    r->at++;
  }
  return true;
}

static void next_word(reader *r) {
  bool found = skip_lines(r);
  const char *start = r->at;
  if (found && !is_mark(*r->at++))
    while (r->at < r->end && !is_blank(*r->at) && !is_mark(*r->at)) r->at++;
  size_t size = (size_t)(r->at - start);
  r->is_cut = size >= sizeof r->word;
  if (r->is_cut) size = sizeof r->word - 1;
  memcpy(r->word, start, size);
  r->word[size] = '\0';
}

static bool is(const reader *r, const char *word) { return strcasecmp(r->word, word) == 0; }

static bool unexpected(const reader *r, const char *wanted) {
  if (!*r->word)
    return FF_FAIL(r->error, 422,
                   "The BVH file ends at line %u, where %s should follow. It may be cut short.", r->line,
                   wanted);
  return FF_FAIL(r->error, 422, "Line %u of the BVH file has `%.40s` where %s should be.", r->line, r->word,
                 wanted);
}

static bool expect(reader *r, const char *word) {
  next_word(r);
  return is(r, word) || unexpected(r, word);
}

static bool read_number(reader *r, double low, double high, const char *what, double *out) {
  next_word(r);
  char digits[sizeof r->word], *end;
  strcpy(digits, r->word); // NOLINT(clang-analyzer-security.insecureAPI.strcpy): the sizes are equal
  /* Blanks part the numbers, so a comma can only be a decimal one. */
  char *comma = strchr(digits, ',');
  if (comma) *comma = '.';
  *out = strtod(digits, &end);
  return (end != digits && !*end && !r->is_cut && *out >= low && *out <= high) || unexpected(r, what);
}

static bool read_length(reader *r, double *out) {
  return read_number(r, -LARGEST_NUMBER, LARGEST_NUMBER, "a number", out);
}

static bool read_channels(reader *r, ff_bvh *clip, ff_bvh_joint *joint) {
  static const char *const NAMES[FF_BVH_MAX_CHANNELS] = {"Xposition", "Yposition", "Zposition",
                                                         "Xrotation", "Yrotation", "Zrotation",
                                                         "Xscale",    "Yscale",    "Zscale"};
  double count;
  if (!read_number(r, 0, FF_BVH_MAX_CHANNELS - joint->channel_count, "a count of at most 9 channels", &count))
    return false;
  joint->first_channel = clip->channel_count;
  joint->channel_count = (uint8_t)count;
  clip->channel_count += joint->channel_count;
  for (int i = 0; i < joint->channel_count; i++) {
    next_word(r);
    uint8_t channel = 0;
    while (channel < FF_BVH_MAX_CHANNELS && !is(r, NAMES[channel])) channel++;
    if (channel == FF_BVH_MAX_CHANNELS) return unexpected(r, "a channel, such as Xrotation,");
    joint->channels[i] = channel;
  }
  return true;
}

/* A name may hold blanks and colons, so it runs to the end of the line or to the brace. */
static bool open_joint(reader *r, ff_bvh *clip, int parent, bool is_end) {
  if (clip->joints.count == FF_BVH_MAX_JOINTS)
    return FF_FAIL(r->error, 422,
                   "The skeleton is past the limit of %d joints. Export it without face or props.",
                   FF_BVH_MAX_JOINTS);
  ff_bvh_joint joint = {.parent = parent, .is_end = is_end};
  skip_blanks(r);
  const char *start = r->at, *stop = start;
  for (; r->at < r->end && !is_line_end(*r->at) && *r->at != '{'; r->at++)
    if (!is_blank(*r->at)) stop = r->at + 1;
  if (is_end)
    snprintf(joint.name, sizeof joint.name, "%.64s end", clip->joints.items[parent].name);
  else
    memcpy(joint.name, start, stop - start < 64 ? (size_t)(stop - start) : 64);
  FF_PUSH(clip->joints, joint);
  return expect(r, "{");
}

static bool read_skeleton(reader *r, ff_bvh *clip) {
  next_word(r);
  if (!is(r, "HIERARCHY"))
    return FF_FAIL(r->error, 422,
                   "This is no BVH file, which begins with HIERARCHY. Export the motion as BVH.");
  if (!expect(r, "ROOT") || !open_joint(r, clip, -1, false)) return false;
  for (int open = 0; open >= 0;) {
    ff_bvh_joint *joint = &clip->joints.items[open];
    next_word(r);
    if (is(r, "}")) {
      open = joint->parent;
    } else if (is(r, "OFFSET")) {
      for (int axis = 0; axis < 3; axis++)
        if (!read_length(r, &joint->offset.at[axis])) return false;
    } else if (is(r, "CHANNELS")) {
      if (!read_channels(r, clip, joint)) return false;
    } else if (is(r, "JOINT") || is(r, "End") || is(r, "EndSite")) {
      if (!open_joint(r, clip, open, !is(r, "JOINT"))) return false;
      open = (int)clip->joints.count - 1;
    } else {
      return unexpected(r, "OFFSET, CHANNELS, JOINT, End Site or }");
    }
  }
  return clip->channel_count ||
         FF_FAIL(r->error, 422, "No joint of the BVH file has CHANNELS, so nothing moves.");
}

static bool read_frame(reader *r, ff_bvh *clip) {
  uint32_t count = 0;
  for (double value; skip_blanks(r); count++) {
    if (!read_length(r, &value)) return false;
    FF_PUSH(clip->values, (float)value);
  }
  if (count != clip->channel_count)
    return FF_FAIL(r->error, 422,
                   "Line %u of the BVH file has %u numbers, but the skeleton has %u channels.%s", r->line,
                   count, clip->channel_count, r->at == r->end ? " The file may be cut short." : "");
  clip->frame_count++;
  return true;
}

static bool read_motion(reader *r, ff_bvh *clip) {
  double frames;
  next_word(r);
  if (is(r, "ROOT"))
    return FF_FAIL(r->error, 422, "Line %u of the BVH file starts a second skeleton. Export one performer.",
                   r->line);
  if (!is(r, "MOTION")) return unexpected(r, "MOTION");
  if (!expect(r, "Frames") || !expect(r, ":") ||
      !read_number(r, 0, LARGEST_NUMBER, "the count of frames", &frames) || !expect(r, "Frame") ||
      !expect(r, "Time") || !expect(r, ":") ||
      !read_number(r, 1e-4, 10, "the frame time, from 0.0001 to 10 seconds,", &clip->frame_time))
    return false;
  clip->declared_frames = (uint32_t)frames;
  while (skip_lines(r))
    if (!read_frame(r, clip)) return false;
  return clip->frame_count ||
         FF_FAIL(r->error, 422, "The BVH file has a skeleton but no frames. Export its motion too.");
}

bool ff_bvh_read(ff_bvh *clip, const void *bytes, size_t size, ff_error *error) {
  *clip = (ff_bvh){0};
  if (size > FF_BVH_MAX_BYTES)
    return FF_FAIL(error, 413, "The clip is past the limit of %d MiB. A few strides are enough.",
                   FF_BVH_MAX_BYTES >> 20);
  char *text = plain_text(bytes, &size);
  reader r = {.at = text, .end = text + size, .line = 1, .error = error};
  bool read = read_skeleton(&r, clip) && read_motion(&r, clip);
  free(text);
  return read;
}

void ff_bvh_free(ff_bvh *clip) {
  free(clip->joints.items);
  free(clip->values.items);
  *clip = (ff_bvh){0};
}
