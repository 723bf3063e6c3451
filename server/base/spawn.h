#pragma once
#include <sys/types.h>

/* Starts a child that gets these two descriptors and nothing else of ours, not even the environment. A
 * `program` with no slash is looked for on PATH. Returns 0 or an errno. */
int ff_spawn_bare(const char *program, char *const *arguments, int input, int output, pid_t *pid);
