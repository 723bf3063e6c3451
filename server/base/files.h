#pragma once
#include <stdbool.h>
#include <stddef.h>

#include "server/base/buffer.h"
#include "server/base/error.h"

/* Whether an errno means a full disk, a quota or a limit on the size of files. */
bool ff_is_out_of_room(int cause);
/* Sets the error from errno, and gives false. */
bool ff_fail_on_disk(ff_error *error);

/* These return false or -1 with errno set. */
bool ff_write_all(int fd, const void *bytes, size_t size);
bool ff_read_file(const char *path, ff_buffer *out);
bool ff_make_folders(const char *path);
/* A read-write file in `folder` that has no name, so it is gone once closed. */
int ff_scratch_file(const char *folder);
bool ff_sync_path(const char *path);
/* The path of one of the program's own files: beside it, or once installed, in ../lib/footfall. The caller
 * frees it. */
char *ff_beside_program(const char *name);
