#include "server/import/child/job.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/base/files.h"
#include "server/base/text.h"

enum { MAX_LOSS_WARNINGS = 16 };

ff_import_request ff_job;
static ff_import_reply reply;
static char source[FF_SENTENCE_SIZE];

/* Sentences quote the file, whose bytes may be anything. */
__attribute__((format(printf, 2, 0))) static void compose(char *sentence, const char *format,
                                                          va_list values) {
  vsnprintf(sentence, FF_SENTENCE_SIZE, format, values);
  size_t size = strlen(sentence);
  for (size_t at = 0; at < size;) {
    size_t length = ff_utf8_length(sentence + at, size - at);
    if (!length) sentence[at] = '?';
    if ((unsigned char)sentence[at] < ' ') sentence[at] = ' ';
    at += length ? length : 1;
  }
}

void ff_send(const void *bytes, size_t size) {
  if (!ff_write_all(STDOUT_FILENO, bytes, size)) _exit(1);
}

static _Noreturn void end_with(uint32_t status) {
  reply.status = status;
  ff_send(&reply, sizeof reply);
  _exit(0);
}

void ff_name_source(const char *format, ...) {
  va_list values;
  va_start(values, format);
  compose(source, format, values);
  va_end(values);
}

void ff_refuse(const char *format, ...) {
  va_list values;
  va_start(values, format);
  compose(reply.detail, format, values);
  va_end(values);
  if (*source) {
    ff_name_source("%s cannot be used. %s", ff_strdup(source), reply.detail);
    memcpy(reply.detail, source, sizeof source);
  }
  end_with(422);
}

void ff_refuse_no_triangles(void) {
  ff_refuse("The model has no triangles: points, lines and empty scenes cannot be walked on. Export it with "
            "its surfaces as meshes.");
}

static void add_warning(const char *sentence) {
  for (uint32_t i = 0; i < reply.warning_count; i++)
    if (strcmp(reply.warnings[i], sentence) == 0) return;
  if (reply.warning_count < FF_MAX_WARNINGS)
    snprintf(reply.warnings[reply.warning_count++], FF_SENTENCE_SIZE, "%s", sentence);
}

void ff_warn(const char *format, ...) {
  char sentence[FF_SENTENCE_SIZE];
  va_list values;
  va_start(values, format);
  compose(sentence, format, values);
  va_end(values);
  add_warning(sentence);
}

void ff_warn_of_loss(const char *format, ...) {
  char sentence[FF_SENTENCE_SIZE];
  va_list values;
  va_start(values, format);
  compose(sentence, format, values);
  va_end(values);
  bool room = reply.warning_count < MAX_LOSS_WARNINGS;
  add_warning(room ? sentence : "More was missing or unreadable than is listed here.");
}

void ff_suggest(const char *unit, const char *up) {
  snprintf(reply.unit, sizeof reply.unit, "%s", unit ? unit : "");
  snprintf(reply.up, sizeof reply.up, "%s", up ? up : "");
}

void ff_count_unpacked(uint64_t size) {
  static uint64_t unpacked;
  if (size <= ff_job.max_unpacked - unpacked) {
    unpacked += size;
    return;
  }
  bool in_mebibytes = ff_job.max_unpacked % (1 << 20) == 0;
  snprintf(
      reply.detail, sizeof reply.detail,
      "The upload passes the unpacked size limit of %llu %s (--max-unpacked). Leave out what the model does "
      "not need, or raise the limit.",
      (unsigned long long)ff_job.max_unpacked >> (in_mebibytes ? 20 : 0), in_mebibytes ? "MiB" : "bytes");
  end_with(413);
}

void ff_check_triangles(double count) {
  if (count > ff_job.max_triangles)
    ff_refuse(
        "The model has at least %.0f triangles, counting every copy, and the limit is %u (--max-triangles). "
        "Simplify it, or raise the limit.",
        count, ff_job.max_triangles);
}

void ff_accept(size_t glb_size, size_t triangle_count, size_t anatomy_size) {
  if (glb_size > UINT32_MAX || anatomy_size > UINT32_MAX)
    ff_refuse("The model does not fit in a GLB of 4 GiB. Split it into several.");
  reply.glb_size = (uint32_t)glb_size;
  reply.anatomy_size = (uint32_t)anatomy_size;
  reply.triangle_count = (uint32_t)triangle_count;
  ff_send(&reply, sizeof reply);
}
