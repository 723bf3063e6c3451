#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/base/files.h"
#include "server/base/json_read.h"
#include "server/base/log.h"
#include "server/cli/commands.h"
#include "server/cli/flags.h"
#include "server/cli/side_files.h"
#include "server/import/import.h"
#include "server/refine/box_tree.h"
#include "server/refine/export.h"
#include "server/refine/scouts.h"
#include "server/world/options.h"

enum { BAR_WIDTH = 30 };
static const double SHIFT_SECONDS = 0.05;

static bool is_among(const char *word, const char *const *words) {
  while (word && *words && strcmp(word, *words) != 0) words++;
  return !word || *words;
}

static bool import_model(const char *path, const char *output, ff_import_request *request,
                         ff_import_result *result, ff_error *error) {
  struct stat model, existing;
  request->fd = open(path, O_RDONLY | O_CLOEXEC);
  if (request->fd < 0 || fstat(request->fd, &model) != 0)
    return FF_FAIL(error, 404, "Cannot read %s: %s.", path, strerror(errno));
  if (!S_ISREG(model.st_mode))
    ff_error_set(error, 422, "%s is not a file. Give a model, or a ZIP of it with its side files.", path);
  else if (stat(output, &existing) == 0 && existing.st_dev == model.st_dev && existing.st_ino == model.st_ino)
    ff_error_set(error, 409, "-o names the model itself, which would be lost. Give another path.");
  request->name = basename(path);
  int whole = error->status ? -1 : ff_embed_side_files(path);
  if (whole >= 0) {
    close(request->fd);
    request->fd = whole;
  }
  bool imported = !error->status && ff_import(request, result, error);
  close(request->fd);
  cJSON *warnings = imported ? cJSON_Parse(result->warnings.bytes) : NULL;
  for (const cJSON *warning = warnings ? warnings->child : NULL; warning; warning = warning->next)
    ff_log("warning: %s", cJSON_GetStringValue(warning));
  cJSON_Delete(warnings);
  return imported;
}

/* A terminal's line is redrawn; a log gets one for each tenth. */
static void show_progress(double progress, int *shown) {
  bool is_terminal = isatty(STDERR_FILENO);
  int percent = (int)(progress * 100), step = is_terminal ? 1 : 10;
  if (*shown >= 0 && percent / step <= *shown / step) return;
  *shown = percent;
  fputs(is_terminal ? "\rscouting [" : "scouting [", stderr);
  for (int i = 0; i < BAR_WIDTH; i++) fputc(i * 100 < percent * BAR_WIDTH ? '#' : ' ', stderr);
  fprintf(stderr, "] %3d%%%s", percent, is_terminal && percent < 100 ? "" : "\n");
}

static void scout(ff_learner *learner, const ff_map *exact, double tolerance) {
  const ff_placement unmoved = {ff_splat(0), ff_splat(1), ff_basis_of((ff_quat){.w = 1})};
  ff_learner_set_fineness(learner, ff_fineness_for(tolerance, unmoved.scale));
  ff_scouts *scouts = ff_scouts_new(exact, &unmoved, tolerance);
  ff_scout_ghosts ghosts = {0};
  int shown = -1;
  for (double progress = 0; progress < 1;) {
    progress = ff_scouts_run(scouts, learner,
                             &(ff_scout_shift){.deadline = ff_thread_seconds() + SHIFT_SECONDS}, &ghosts);
    show_progress(progress, &shown);
  }
  free(ghosts.items);
  ff_scouts_free(scouts);
}

static bool write_file(const char *path, const ff_buffer *bytes, ff_error *error) {
  int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  bool written = fd >= 0 && ff_write_all(fd, bytes->bytes, bytes->size);
  if (fd >= 0 && close(fd) != 0) written = false;
  return written || FF_FAIL(error, 500, "Cannot write %s: %s.", path, strerror(errno));
}

static void refine(ff_import_result *imported, const char *name, double tolerance, const char *output,
                   ff_error *error) {
  ff_map exact = ff_exact_map((ff_triangle *)imported->corners, imported->triangle_count);
  imported->corners = NULL;
  ff_learner *learner = ff_learner_new(&exact);
  scout(learner, &exact, tolerance);
  ff_buffer glb = ff_map_to_glb(ff_learner_map(learner), name);
  ff_piece_count pieces = ff_learner_pieces(learner);
  if (write_file(output, &glb, error))
    printf("%s: %u boxes and %u triangles, for a model of %u triangles\n", output, pieces.boxes,
           pieces.triangles, exact.triangle_count);
  ff_buffer_free(&glb);
  ff_learner_free(learner);
  ff_map_free(&exact);
}

int ff_refine_main(int argc, char **argv) {
  ff_options limits = FF_DEFAULT_OPTIONS;
  ff_import_request request = {0};
  const char *model = NULL, *output = NULL;
  double tolerance = 0.05;
  const ff_flag flags[] = {
      {"output", "OUT.glb", "Where to write the map", 'o', .text = &output},
      {"unit", "m|cm|mm|in|ft", "What the model is in", .text = &request.unit},
      {"up", "y|z", "The model's up axis", .text = &request.up},
      {"tolerance", "METRES", "How far the map may stand from the triangles", .number = &tolerance,
       .low = 0.001, .high = 10},
      {"max-triangles", "N", "The most triangles in a model", .whole = &limits.max_triangles, .low = 1,
       .high = 2e7},
  };
  const ff_command_line line = {"refine MODEL -o OUT.glb [flags]", flags, FF_COUNT(flags), &model};
  int status;
  if (!ff_parse_flags(&line, argc, argv, &status)) return status;

  ff_error error = {0};
  if (!is_among(request.unit, (const char *const[]){"m", "cm", "mm", "in", "ft", NULL}))
    ff_error_set(&error, 400, "--unit must be one of m, cm, mm, in and ft.");
  if (!is_among(request.up, (const char *const[]){"y", "z", NULL}))
    ff_error_set(&error, 400, "--up must be y or z.");
  if (!model || !output)
    ff_error_set(&error, 400, "A model and an output are needed. Usage: footfall %s", line.usage);
  if (error.status || !model || !output) {
    ff_log("%s", error.detail);
    return FF_EXIT_USAGE;
  }
  request = ff_import_within(&limits, request);
  ff_import_result imported = {0};
  if (import_model(model, output, &request, &imported, &error))
    refine(&imported, request.name, tolerance, output, &error);
  ff_import_result_free(&imported);
  if (error.status) ff_log("%s", error.detail);
  return error.status != 0;
}
