#include "server/cli/data_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "server/base/files.h"

bool ff_find_data_folder(const char *given, ff_buffer *out, ff_error *error) {
  const char *xdg = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
  if (given && *given)
    ff_buffer_text(out, given);
  else if (xdg && *xdg == '/')
    ff_buffer_printf(out, "%s/footfall", xdg);
  else if (home && *home)
    ff_buffer_printf(out, "%s/.local/share/footfall", home);
  else
    return FF_FAIL(error, 400, "There is no home folder to keep worlds in. Name a folder with --data.");
  return true;
}

bool ff_claim_data_folder(const char *data, ff_error *error) {
  int fd = ff_make_folders(data) ? open(data, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
  if (fd < 0 || access(data, W_OK) != 0)
    return FF_FAIL(error, 500, "Cannot use %s for data: %s. Name another folder with --data.", data,
                   strerror(errno));
  if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return FF_FAIL(error, 409, "Another Footfall is using %s. Stop it, or name another folder with --data.",
                   data);
  return true;
}
