/* footfall-import: reads one upload for the server, which starts it (see server/import/reply.h). */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/import/child/colliders.h"
#include "server/import/child/confine.h"
#include "server/import/child/fit.h"
#include "server/import/child/images.h"
#include "server/import/child/model.h"
#include "server/import/child/output/output.h"
#include "server/import/child/patient/patient.h"

static void read_arguments(char **arguments) {
  ff_job = (ff_import_request){
      .name = arguments[FF_ARGUMENT_NAME],
      .unit = *arguments[FF_ARGUMENT_UNIT] ? arguments[FF_ARGUMENT_UNIT] : NULL,
      .up = *arguments[FF_ARGUMENT_UP] ? arguments[FF_ARGUMENT_UP] : NULL,
      .max_unpacked = strtoull(arguments[FF_ARGUMENT_MAX_UNPACKED], NULL, 10),
      .max_triangles = (uint32_t)strtoul(arguments[FF_ARGUMENT_MAX_TRIANGLES], NULL, 10),
      .max_coordinate = strtod(arguments[FF_ARGUMENT_MAX_COORDINATE], NULL),
      .max_memory = strtoull(arguments[FF_ARGUMENT_MAX_MEMORY], NULL, 10),
      .max_seconds = (unsigned)strtoul(arguments[FF_ARGUMENT_MAX_SECONDS], NULL, 10),
  };
}

static ff_bytes map_upload(void) {
  struct stat file;
  if (fstat(STDIN_FILENO, &file) != 0 || file.st_size == 0)
    ff_refuse("The file is empty. Send the model's bytes as the body of the request.");
  const char *bytes = mmap(NULL, (size_t)file.st_size, PROT_READ, MAP_PRIVATE, STDIN_FILENO, 0);
  if (bytes == MAP_FAILED) _exit(errno == ENOMEM ? FF_EXIT_OUT_OF_MEMORY : 1);
  close(STDIN_FILENO);
  return (ff_bytes){bytes, (size_t)file.st_size};
}

static void *allocate(size_t size) { return ff_realloc(NULL, size, 1); }

int main(int argc, char **argv) {
  if (argc != FF_ARGUMENT_COUNT) {
    fputs("footfall-import is started by footfall. To convert a model by hand, use footfall refine.\n",
          stderr);
    return 2;
  }
  read_arguments(argv);
  ff_bytes bytes = map_upload();
  pid_t parent = (pid_t)strtol(argv[FF_ARGUMENT_PARENT], NULL, 10);
  if (!ff_confine(parent, ff_job.max_memory, ff_job.max_seconds)) return FF_EXIT_UNCONFINED;
  cJSON_InitHooks(&(cJSON_Hooks){.malloc_fn = allocate, .free_fn = free});

  ff_upload *upload = ff_upload_open(bytes, ff_job.name);
  ff_scene scene = ff_scene_empty();
  if (upload->is_patient) {
    ff_read_patient(upload, &scene);
  } else {
    ff_read_model(upload, &scene);
    ff_warn_of_missing_images();
    ff_use_colliders(&scene);
  }
  ff_fit(&scene, upload->format);
  ff_send_scene(&scene);
  _exit(0);
}
