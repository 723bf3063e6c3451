#include "server/base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/base/alloc.h"

bool ff_is_out_of_room(int cause) { return cause == ENOSPC || cause == EDQUOT || cause == EFBIG; }

bool ff_fail_on_disk(ff_error *error) {
  return FF_FAIL(error, ff_is_out_of_room(errno) ? 507 : 500, "The server could not write the file: %s.",
                 strerror(errno));
}

bool ff_write_all(int fd, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t written = write(fd, (const char *)bytes + done, size - done);
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) done += (size_t)written;
  }
  return true;
}

bool ff_read_file(const char *path, ff_buffer *out) {
  enum { CHUNK = 65536 };
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  if (fd < 0) return false;
  ssize_t got;
  while ((got = read(fd, ff_buffer_room(out, CHUNK), CHUNK)) > 0) ff_buffer_commit(out, (size_t)got);
  ff_buffer_commit(out, 0);
  close(fd);
  return got == 0;
}

bool ff_make_folders(const char *path) {
  char *prefix = ff_strdup(path);
  for (char *slash = prefix; *slash && (slash = strchr(slash + 1, '/'));) {
    *slash = '\0';
    mkdir(prefix, 0700);
    *slash = '/';
  }
  free(prefix);
  return mkdir(path, 0700) == 0 || errno == EEXIST;
}

int ff_scratch_file(const char *folder) {
  ff_buffer path = {0};
  ff_buffer_printf(&path, "%s/.scratch-XXXXXX", folder);
  int fd = mkostemp(path.bytes, O_CLOEXEC);
  if (fd >= 0) unlink(path.bytes);
  ff_buffer_free(&path);
  return fd;
}

bool ff_sync_path(const char *path) {
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  bool synced = fd >= 0 && fsync(fd) == 0;
  if (fd >= 0) close(fd);
  return synced;
}

char *ff_beside_program(const char *name) {
  char program[PATH_MAX] = "";
  char *slash = readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
  if (slash) *slash = '\0';
  ff_buffer path = {0};
  const char *folder = slash ? program : ".";
  ff_buffer_printf(&path, "%s/footfall-import", folder);
  bool is_built_here = access(path.bytes, F_OK) == 0;
  ff_buffer_clear(&path);
  ff_buffer_printf(&path, "%s/../lib/footfall", folder);
  if (is_built_here || access(path.bytes, F_OK) != 0) path.size = strlen(folder);
  ff_buffer_printf(&path, "/%s", name);
  return path.bytes;
}
