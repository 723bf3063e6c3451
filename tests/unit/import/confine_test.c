/* What a process can still do once it is confined. It tries only things of its own. */
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/import/child/confine.h"

#include <cmocka.h>

static bool denied(long result) { return result == -1 && errno == EPERM; }

/* Returns the number of the first step that went otherwise than it should, or 0. */
static int try_everything(pid_t parent, int inherited) {
  char byte = 0;
  if (!ff_confine(parent, UINT64_C(1) << 30, 10)) return 1;
  if (!denied(open(SOURCE_DIR "/LICENSE", O_RDONLY))) return 2;
  if (!denied(stat(SOURCE_DIR "/LICENSE", &(struct stat){0}))) return 3;
  if (!denied(socket(AF_UNIX, SOCK_STREAM, 0))) return 4;
  if (!denied(read(inherited, &byte, 1)) || !denied(write(inherited, &byte, 1))) return 5;
  if (!denied((long)mmap(NULL, 1, PROT_READ, MAP_PRIVATE, inherited, 0))) return 6;
  if (!denied((long)mmap(NULL, 1, PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) return 7;
  if (!denied(kill(parent, 0)) || !denied(syscall(SYS_tgkill, parent, parent, 0))) return 8;
  if (!denied(syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0))) return 9;
  if (!denied(execl("/bin/false", "false", NULL))) return 10;
  return mmap(NULL, 1 << 20, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED ? 11 : 0;
}

static void it_can_only_compute(void **state) {
  (void)state;
  int inherited = memfd_create("inherited", 0), status = 0;
  pid_t parent = getpid(), child = fork();
  if (child == 0) _exit(try_everything(parent, inherited));
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_true(WIFEXITED(status));
  assert_int_equal(WEXITSTATUS(status), 0);
  close(inherited);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(it_can_only_compute)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
