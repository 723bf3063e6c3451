#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Leaves this process able to compute, to allocate up to `max_memory` and to write to standard output and
 * error. Every other system call fails with EPERM. It dies with `parent`. False if any of that is refused. */
bool ff_confine(pid_t parent, uint64_t max_memory, unsigned max_seconds);
