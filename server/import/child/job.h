/* The one import that this process exists for: what was asked, and what is said back.
 * A refusal ends the process, so the readers return no errors, and free only what is large. */
#pragma once
#include <stddef.h>

#include "server/import/reply.h"

typedef struct {
  const char *bytes;
  size_t size;
} ff_bytes;

extern ff_import_request ff_job;

/* Until it is given an empty text, refusals begin with this, to say which of several files they mean. */
void ff_name_source(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Answers 422: the sentence names the cause and the mend. */
_Noreturn void ff_refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));
_Noreturn void ff_refuse_no_triangles(void);
/* Says a thing once, however often it is called. */
void ff_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Like `ff_warn`, for what may come by the hundred: it leaves room for the other warnings. */
void ff_warn_of_loss(const char *format, ...) __attribute__((format(printf, 1, 2)));
void ff_suggest(const char *unit, const char *up);

/* These answer 413 or 422 past the limit. Unpacked bytes add up over the job. */
void ff_count_unpacked(uint64_t size);
void ff_check_triangles(double count);

/* Begins a successful reply, which `ff_send` continues. */
void ff_accept(size_t glb_size, size_t triangle_count, size_t anatomy_size);
void ff_send(const void *bytes, size_t size);
