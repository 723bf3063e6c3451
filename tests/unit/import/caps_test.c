/* The child process: its caps, what it inherits, and its ends. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/base/files.h"
#include "tests/unit/import/importing.h"

static const char square[] = "v 0 0 0\nv 40 0 0\nv 40 0 40\nv 0 0 40\nf 1 2 3 4\n";

static ff_import_request request_for_text(const char *name, ff_buffer text) {
  ff_import_request request = request_for_bytes(name, text.bytes, text.size);
  ff_buffer_free(&text);
  return request;
}

/* One star-shaped polygon, which takes Assimp hours to cut into triangles. */
static ff_import_request endless_request(void) {
  enum { CORNERS = 100000 };
  ff_buffer text = {0};
  for (int i = 0; i < CORNERS; i++) {
    double angle = i * 2 * M_PI / CORNERS, radius = i % 2 ? 10 : 20;
    ff_buffer_printf(&text, "v %f 0 %f\n", radius * cos(angle), radius * sin(angle));
  }
  ff_buffer_text(&text, "f");
  for (int i = 1; i <= CORNERS; i++) ff_buffer_printf(&text, " %d", i);
  return request_for_text("star.obj", text);
}

static void limits_are_named_with_their_flags(void **state) {
  (void)state;
  ff_import_request request = request_for_bytes("square.obj", square, strlen(square));
  request.max_triangles = 1;
  imported import = run_import(request);
  assert_refused(&import, 422, "the limit is 1 (--max-triangles)");

  request = request_for_bytes("square.obj", square, strlen(square));
  request.max_triangles = 2;
  request.max_coordinate = 40;
  import = run_import(request);
  assert_imported(&import, "at the limits", 2, (double[]){0, 0, 0, 40, 0, 40});

  request = request_for_bytes("square.obj", square, strlen(square));
  request.max_coordinate = 19;
  import = run_import(request);
  assert_refused(&import, 422, "19 m (--max-coordinate)");

  request = endless_request();
  request.max_seconds = 1;
  import = run_import(request);
  assert_refused(&import, 422, "1 s (--import-seconds)");
}

static void memory_is_capped(void **state) {
  (void)state;
  /* Positions that are all zero but for a sparse one: nearly a gigabyte from 400 bytes. */
  static const char gltf[] =
      "{\"asset\":{\"version\":\"2.0\"},\"nodes\":[{\"mesh\":0}],"
      "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0}}]}],"
      "\"accessors\":[{\"componentType\":5126,\"type\":\"VEC3\",\"count\":81000000,\"sparse\":{\"count\":1,"
      "\"indices\":{\"bufferView\":0,\"componentType\":5125},\"values\":{\"bufferView\":0}}}],"
      "\"bufferViews\":[{\"buffer\":0,\"byteLength\":12}],"
      "\"buffers\":[{\"byteLength\":12,\"uri\":\"data:application/octet-stream;base64,AAAAAAAAAAAAAAAA\"}]}";
  ff_import_request request = request_for_bytes("zeros.gltf", gltf, strlen(gltf));
  request.max_triangles = 30000000;
  request.max_memory = 256 << 20;
  imported import = run_import(request);
  assert_refused(&import, 413, "256 MiB (--import-memory)");
}

static void a_model_gets_nothing_of_a_local_file(void **state) {
  (void)state;
  char path[] = "/tmp/footfall-local-XXXXXX";
  static const char materials[] =
      "newmtl paint\nKd 1 0 0\nmap_Kd private-name.png\n# and enough bytes for a triangle";
  int local = mkstemp(path);
  assert_true(ff_write_all(local, materials, strlen(materials)));
  close(local);

  ff_buffer obj = {0}, gltf = {0};
  ff_buffer_printf(&obj, "mtllib %s\nmtllib ../../../../../..%s\nusemtl paint\n%s", path, path, square);
  ff_buffer_printf(&gltf,
                   "{\"asset\":{},\"nodes\":[{\"mesh\":0}],\"meshes\":[{\"primitives\":[{\"attributes\":{"
                   "\"POSITION\":0}}]}],"
                   "\"accessors\":[{\"componentType\":5126,\"type\":\"VEC3\",\"count\":3,\"bufferView\":0}],"
                   "\"bufferViews\":[{\"buffer\":0,\"byteLength\":36}],\"buffers\":[{\"uri\":\"%s\"}]}",
                   path);
  imported painted = run_import(request_for_text("painted.obj", obj));
  imported borrowed = run_import(request_for_text("borrowed.gltf", gltf));
  unlink(path);
  assert_refused(&borrowed, 422, "missing from the upload");
  assert_int_equal(painted.error.status, 0);
  assert_non_null(strstr(painted.result.warnings.bytes, "is missing"));
  assert_null(strstr(painted.result.warnings.bytes, "private-name"));
  assert_null(memmem(painted.result.glb.bytes, painted.result.glb.size, "[1,0,0,1]", 9));
  ff_import_result_free(&painted.result);
}

typedef struct {
  ff_import_request request;
  imported import;
  atomic_bool cancel;
  pthread_t thread;
} background;

static void *import_in_background(void *job) {
  ((background *)job)->import = run_import(((background *)job)->request);
  return NULL;
}

static ff_buffer read_proc(pid_t pid, const char *name) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
  ff_buffer text = {0};
  ff_read_file(path, &text);
  ff_buffer_text(&text, "");
  return text;
}

/* Waits until `parent` has a child that has confined itself. */
static pid_t confined_child_of(pid_t parent) {
  char parentage[32];
  snprintf(parentage, sizeof parentage, "PPid:\t%d\n", parent);
  for (int tries = 0; tries < 3000; tries++, usleep(10000)) {
    glob_t processes;
    pid_t child = 0;
    assert_int_equal(glob("/proc/[0-9]*", 0, NULL, &processes), 0);
    for (size_t i = 0; i < processes.gl_pathc && !child; i++) {
      pid_t pid = (pid_t)strtol(processes.gl_pathv[i] + strlen("/proc/"), NULL, 10);
      ff_buffer status = read_proc(pid, "status");
      if (strstr(status.bytes, parentage) && strstr(status.bytes, "Seccomp:\t2") &&
          strstr(status.bytes, "NoNewPrivs:\t1") && getpriority(PRIO_PROCESS, (id_t)pid) >= 10 &&
          strstr(status.bytes, "footfall-import"))
        child = pid;
      ff_buffer_free(&status);
    }
    globfree(&processes);
    if (child) return child;
  }
  fail_msg("No confined child of low priority appeared");
  abort();
}

static pid_t start_endless(background *job) {
  *job = (background){.request = endless_request()};
  job->request.cancel = &job->cancel;
  assert_int_equal(pthread_create(&job->thread, NULL, import_in_background, job), 0);
  return confined_child_of(getpid());
}

static void the_child_inherits_nothing_and_can_be_cancelled(void **state) {
  (void)state;
  int inheritable = fcntl(STDOUT_FILENO, F_DUPFD, 50);
  background job;
  pid_t child = start_endless(&job);
  ff_buffer environment = read_proc(child, "environ");
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/fd/%d", child, inheritable);
  bool inherited = access(path, F_OK) == 0;
  atomic_store(&job.cancel, true);
  pthread_join(job.thread, NULL);
  close(inheritable);
  assert_int_equal(environment.size, 0);
  assert_false(inherited);
  assert_refused(&job.import, 503, "cancelled");
  assert_true(waitpid(child, NULL, WNOHANG) < 0 && errno == ECHILD);
  ff_buffer_free(&environment);
}

static void a_crash_is_the_file_s_fault(void **state) {
  (void)state;
  background job;
  kill(start_endless(&job), SIGILL);
  pthread_join(job.thread, NULL);
  assert_refused(&job.import, 422, "crashed the importer");
}

static void the_child_dies_with_its_parent(void **state) {
  (void)state;
  assert_int_equal(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
  ff_import_request request = endless_request();
  pid_t parent = fork();
  if (parent == 0) _exit(run_import(request).error.status);
  pid_t child = confined_child_of(parent);
  kill(parent, SIGKILL);
  int status = 0;
  assert_int_equal(waitpid(parent, NULL, 0), parent);
  struct rusage usage;
  assert_int_equal(wait4(child, &status, 0, &usage), child);
  assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
  assert_true(usage.ru_utime.tv_sec < request.max_seconds / 2); /* so it was not the cap on time */
  close(request.fd);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(limits_are_named_with_their_flags),
                                     cmocka_unit_test(memory_is_capped),
                                     cmocka_unit_test(a_model_gets_nothing_of_a_local_file),
                                     cmocka_unit_test(the_child_inherits_nothing_and_can_be_cancelled),
                                     cmocka_unit_test(a_crash_is_the_file_s_fault),
                                     cmocka_unit_test(the_child_dies_with_its_parent)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
