#include "server/import/child/confine.h"

#include <errno.h>
#include <seccomp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/import/reply.h"

enum { NICENESS = 10 };

static bool set_limit(int resource, rlim_t soft, rlim_t hard) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) != 0) return false;
  if (hard < limit.rlim_max) limit.rlim_max = hard;
  limit.rlim_cur = soft < limit.rlim_max ? soft : limit.rlim_max;
  return setrlimit(resource, &limit) == 0;
}

#ifdef __SANITIZE_ADDRESS__
/* ASan reserves terabytes of addresses, so here its allocator keeps the count instead of the kernel. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
size_t __sanitizer_get_current_allocated_bytes(void);
int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void *, size_t),
                                              void (*)(const volatile void *));
const char *__asan_default_options(void);
const char *__asan_default_options(void) {
  /* Its strstr measures the whole haystack at every call, which makes scanning a large file quadratic. */
  return "detect_leaks=0:allocator_may_return_null=1:alloc_dealloc_mismatch=0:symbolize=0:"
         "intercept_strstr=0:intercept_memmem=0:malloc_context_size=2";
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static uint64_t memory_limit;

static void on_allocate(const volatile void *memory, size_t size) {
  (void)memory;
  if (size > 4096 && __sanitizer_get_current_allocated_bytes() > memory_limit) _exit(FF_EXIT_OUT_OF_MEMORY);
}

static void on_free(const volatile void *memory) { (void)memory; }

static bool limit_memory(uint64_t bytes) {
  memory_limit = bytes;
  return __sanitizer_install_malloc_and_free_hooks(on_allocate, on_free) != 0;
}
#else
static bool limit_memory(uint64_t bytes) { return set_limit(RLIMIT_AS, bytes, bytes); }
#endif

/* ff_alloc aborts when memory runs out, which is a limit to name and not a crash. */
static void on_abort(int signal) {
  (void)signal;
  /* NOLINTNEXTLINE(bugprone-signal-handler,cert-sig30-c): POSIX lets a handler read errno */
  if (errno == ENOMEM) _exit(FF_EXIT_OUT_OF_MEMORY);
}

static bool filter_system_calls(void) {
  const int allowed[] = {
      SCMP_SYS(brk),           SCMP_SYS(munmap),         SCMP_SYS(mremap),       SCMP_SYS(madvise),
      SCMP_SYS(futex),         SCMP_SYS(getpid),         SCMP_SYS(gettid),       SCMP_SYS(getrandom),
      SCMP_SYS(clock_gettime), SCMP_SYS(rt_sigprocmask), SCMP_SYS(rt_sigreturn), SCMP_SYS(sigaltstack),
      SCMP_SYS(exit),          SCMP_SYS(exit_group)};
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
  if (!filter) return false;
  int failed = 0;
  for (size_t i = 0; i < FF_COUNT(allowed); i++)
    failed |= seccomp_rule_add(filter, SCMP_ACT_ALLOW, allowed[i], 0);
  for (scmp_datum_t fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
    failed |= seccomp_rule_add(filter, SCMP_ACT_ALLOW, SCMP_SYS(write), 1, SCMP_A0(SCMP_CMP_EQ, fd));
  failed |=
      seccomp_rule_add(filter, SCMP_ACT_ALLOW, SCMP_SYS(mmap), 2, SCMP_A2(SCMP_CMP_MASKED_EQ, PROT_EXEC, 0),
                       SCMP_A3(SCMP_CMP_MASKED_EQ, MAP_ANONYMOUS, MAP_ANONYMOUS));
  failed |= seccomp_rule_add(filter, SCMP_ACT_ALLOW, SCMP_SYS(tgkill), 1,
                             SCMP_A0(SCMP_CMP_EQ, (scmp_datum_t)getpid()));
  if (!failed) failed = seccomp_load(filter);
  seccomp_release(filter);
  return !failed;
}

bool ff_confine(pid_t parent, uint64_t max_memory, unsigned max_seconds) {
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) return false;
  setpriority(PRIO_PROCESS, 0, NICENESS); /* fails only if it is lower already */
  signal(SIGABRT, on_abort);
  if (!set_limit(RLIMIT_CORE, 0, 0) || !set_limit(RLIMIT_CPU, max_seconds, (rlim_t)max_seconds + 1))
    return false;
  if (!limit_memory(max_memory)) return false;
  if (filter_system_calls()) return true;
  if (errno == ENOMEM) _exit(FF_EXIT_OUT_OF_MEMORY);
  return false;
}
