/* Runs footfall-import's own main on each input. The importer ends its process to refuse a file and frees
 * little, so each run is a fork, which hands its coverage back through shared memory.
 *
 * FUZZ_NAME is the upload's name. With FUZZ_ARCHIVE, the input is that ZIP's patient.json. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zip.h>

#include "server/base/alloc.h"
#include "server/base/files.h"
#include "server/import/child/foreign/assimp.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerRunDriver(int *argc, char ***argv, int (*run)(const uint8_t *data, size_t size));
int start_fuzzing(int argc, char **argv) IN_PLACE_OF(main);
int run_importer(int argc, char **argv) THE_REAL(main);
bool stay_free(pid_t parent, uint64_t max_memory, unsigned max_seconds) IN_PLACE_OF(ff_confine);
_Noreturn void end_run(int status) IN_PLACE_OF(_exit);
_Noreturn void end_process(int status) THE_REAL(_exit);
const struct aiScene *stop_at_assimp(const ff_upload *upload, ff_bytes model) IN_PLACE_OF(ff_assimp_load);
const struct aiScene *load_with_assimp(const ff_upload *upload, ff_bytes model) THE_REAL(ff_assimp_load);
extern uint8_t counters[] __asm__("__start___sancov_cntrs"), counters_end[] __asm__("__stop___sancov_cntrs");

static uint8_t *shared_counters;
static bool is_fork;

/* The sandbox would keep the sanitisers from naming the lines of a fault. */
bool stay_free(pid_t parent, uint64_t max_memory, unsigned max_seconds) {
  (void)parent, (void)max_memory;
  alarm(max_seconds);
  return true;
}

__attribute__((no_sanitize("address"), no_builtin)) static void copy_counters(uint8_t *to,
                                                                              const uint8_t *from) {
  for (ptrdiff_t i = 0; i < counters_end - counters; i++) to[i] = from[i];
}

void end_run(int status) {
  if (is_fork) copy_counters(shared_counters, counters);
  end_process(status);
}

/* Assimp does crash on some files, which is what the sandbox is for. So it reads only the archive's own. */
const struct aiScene *stop_at_assimp(const ff_upload *upload, ff_bytes model) {
  if (!getenv("FUZZ_ARCHIVE")) end_run(0);
  return load_with_assimp(upload, model);
}

static void write_archive(int fd, const char *path, const uint8_t *manifest, size_t size) {
  ff_buffer bytes = {0};
  REQUIRE(ff_read_file(path, &bytes));
  zip_source_t *source = zip_source_buffer_create(bytes.bytes, bytes.size, 0, NULL);
  zip_source_keep(source);
  zip_t *archive = zip_open_from_source(source, 0, NULL);
  zip_int64_t entry =
      zip_file_add(archive, "patient.json", zip_source_buffer(archive, manifest, size, 0), ZIP_FL_OVERWRITE);
  zip_set_file_compression(archive, (zip_uint64_t)entry, ZIP_CM_STORE, 0);
  REQUIRE(zip_close(archive) == 0 && zip_source_open(source) == 0);
  char piece[4096];
  for (zip_int64_t got; (got = zip_source_read(source, piece, sizeof piece)) > 0;)
    ff_write_all(fd, piece, (size_t)got);
}

static _Noreturn void import_in_fork(const uint8_t *data, size_t size) {
  is_fork = true;
  signal(SIGALRM, SIG_DFL);
  int upload = memfd_create("upload", 0);
  const char *archive = getenv("FUZZ_ARCHIVE");
  if (archive)
    write_archive(upload, archive, data, size);
  else
    ff_write_all(upload, data, size);
  dup2(upload, STDIN_FILENO);
  dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
  char *arguments[FF_ARGUMENT_COUNT + 1] = {"footfall-import",
                                            [FF_ARGUMENT_PARENT] = "0",
                                            [FF_ARGUMENT_MAX_UNPACKED] = "10000000",
                                            [FF_ARGUMENT_MAX_TRIANGLES] = "20000",
                                            [FF_ARGUMENT_MAX_COORDINATE] = "16000",
                                            [FF_ARGUMENT_MAX_MEMORY] = "0",
                                            [FF_ARGUMENT_MAX_SECONDS] = "30",
                                            [FF_ARGUMENT_UNIT] = "",
                                            [FF_ARGUMENT_UP] = "",
                                            [FF_ARGUMENT_NAME] = (char *)setting("FUZZ_NAME")};
  end_run(run_importer(FF_ARGUMENT_COUNT, arguments));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  pid_t child = fork();
  if (child == 0) import_in_fork(data, size);
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  REQUIRE(WIFEXITED(status) && (WEXITSTATUS(status) == 0 || WEXITSTATUS(status) == FF_EXIT_OUT_OF_MEMORY));
  copy_counters(counters, shared_counters);
  return 0;
}

int start_fuzzing(int argc, char **argv) {
  shared_counters = mmap(NULL, (size_t)(counters_end - counters), PROT_READ | PROT_WRITE,
                         MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  return LLVMFuzzerRunDriver(&argc, &argv, LLVMFuzzerTestOneInput);
}
