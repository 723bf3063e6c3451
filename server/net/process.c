#include "server/net/process.h"

#include <signal.h>
#include <sys/resource.h>
#include <uv.h>

/* The usual 1,024 is too few, and a million is too many: each hub keeps 16 bytes for every possible one. */
enum { DESCRIPTORS = 65536 };

static void prepare(void) {
  signal(SIGPIPE, SIG_IGN);
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max < DESCRIPTORS ? limit.rlim_max : DESCRIPTORS;
  setrlimit(RLIMIT_NOFILE, &limit);
}

void ff_net_prepare_process(void) {
  static uv_once_t once = UV_ONCE_INIT;
  uv_once(&once, prepare);
}
