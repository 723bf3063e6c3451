#include "server/cli/admin_token.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/files.h"

static ff_buffer path_in(const char *data) {
  ff_buffer path = {0};
  ff_buffer_printf(&path, "%s/admin-token.hash", data);
  return path;
}

bool ff_admin_token_find(ff_admin_token *token, const char *data, bool renew, ff_error *error) {
  const char *given = getenv("FOOTFALL_ADMIN_TOKEN");
  *token = (ff_admin_token){.from_environment = given && *given};
  if (given && *given) {
    token->hash = ff_hash_token(given);
    return !renew || FF_FAIL(error, 400,
                             "--new-admin-token has no effect while FOOTFALL_ADMIN_TOKEN is set. Unset it.");
  }
  ff_buffer path = path_in(data), stored = {0};
  if (!renew && ff_read_file(path.bytes, &stored) && stored.size >= FF_HASH_SIZE - 1) {
    memcpy(token->hash.hex, stored.bytes, FF_HASH_SIZE - 1);
  } else {
    ff_new_token(token->fresh);
    token->hash = ff_hash_token(token->fresh);
  }
  ff_buffer_free(&stored);
  ff_buffer_free(&path);
  return true;
}

bool ff_admin_token_keep(const ff_admin_token *token, const char *data, ff_error *error) {
  if (!*token->fresh) return true;
  ff_buffer path = path_in(data);
  int fd = open(path.bytes, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  bool kept = fd >= 0 && ff_write_all(fd, token->hash.hex, FF_HASH_SIZE - 1) && fsync(fd) == 0;
  if (!kept) ff_error_set(error, 500, "Cannot write %s: %s.", path.bytes, strerror(errno));
  if (fd >= 0) close(fd);
  ff_buffer_free(&path);
  return kept;
}
