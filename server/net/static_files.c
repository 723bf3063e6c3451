/* The browser client's files. */
#include <ctype.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/net/connection.h"

/* Nothing from another origin, and no inline script. The model decoders run as WebAssembly in workers
 * made from blobs, and a model's textures are fetched as blobs or data. */
static const char page_headers[] =
    "Content-Security-Policy: default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; "
    "worker-src 'self' blob:; connect-src 'self' blob: data:; img-src 'self' blob: data:; "
    "style-src 'self'; font-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'\r\n"
    "Referrer-Policy: no-referrer\r\n";

/* The Basis texture decoder builds functions from strings. A worker follows the policy that came with its
 * own script, so that one alone may do so, and in return may reach nothing. */
static const char basis_worker[] = "/decoders/basis.worker.js";
static const char basis_headers[] =
    "Content-Security-Policy: default-src 'none'; script-src 'unsafe-eval'\r\n";

static const char html_type[] = "text/html; charset=utf-8";

static const char *content_type(const char *path) {
  static const struct {
    const char *extension, *type;
  } types[] = {
      {".html", html_type},
      {".js", "text/javascript; charset=utf-8"},
      {".mjs", "text/javascript; charset=utf-8"},
      {".css", "text/css; charset=utf-8"},
      {".txt", "text/plain; charset=utf-8"},
      {".json", "application/json"},
      {".map", "application/json"},
      {".webmanifest", "application/manifest+json"},
      {".wasm", "application/wasm"},
      {".glb", "model/gltf-binary"},
      {".svg", "image/svg+xml"},
      {".png", "image/png"},
      {".jpg", "image/jpeg"},
      {".webp", "image/webp"},
      {".ico", "image/x-icon"},
      {".woff2", "font/woff2"},
  };
  const char *extension = strrchr(path, '.');
  for (size_t i = 0; extension && i < FF_COUNT(types); i++)
    if (strcasecmp(extension, types[i].extension) == 0) return types[i].type;
  return "application/octet-stream";
}

/* Decodes the target's path. Fails on any part that starts with a dot, and on NULs. */
static bool decode_path(const char *target, ff_buffer *path) {
  if (target[0] != '/') return false;
  for (const char *at = target; *at && *at != '?' && *at != '#'; at++) {
    char c = *at;
    if (c == '%') {
      if (!isxdigit((unsigned char)at[1]) || !isxdigit((unsigned char)at[2])) return false;
      c = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
      at += 2;
    }
    if (c == '\0' || (c == '.' && path->size && path->bytes[path->size - 1] == '/')) return false;
    ff_buffer_add(path, &c, 1);
  }
  if (path->size && path->bytes[path->size - 1] == '/') ff_buffer_text(path, "index.html");
  return path->size > 0;
}

/* Opens a regular file that lies within the folder even after links are followed, or returns -1. */
static int open_within(const char *folder, const char *path, const char *suffix, struct stat *file) {
  char root[PATH_MAX], joined[PATH_MAX], resolved[PATH_MAX];
  if (snprintf(joined, sizeof joined, "%s%s%s", folder, path, suffix) >= (int)sizeof joined) return -1;
  if (!realpath(folder, root) || !realpath(joined, resolved)) return -1;
  size_t root_length = strlen(root);
  if (strncmp(resolved, root, root_length) != 0 || resolved[root_length] != '/') return -1;
  int fd = open(resolved, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (fd < 0 || (fstat(fd, file) == 0 && S_ISREG(file->st_mode))) return fd;
  close(fd);
  return -1;
}

static bool accepts_gzip(const ff_http_exchange *exchange) {
  const char *accepted = ff_http_header(exchange, "Accept-Encoding");
  const char *gzip = accepted ? strcasestr(accepted, "gzip") : NULL;
  if (!gzip) return false;
  const char *weight = gzip + strlen("gzip");
  weight += strspn(weight, "; \t");
  return strncasecmp(weight, "q=", 2) != 0 || strtod(weight + 2, NULL) > 0;
}

static void send_file(ff_http_exchange *exchange, const char *path, int fd, const struct stat *file,
                      bool gzip) {
  char etag[80];
  snprintf(etag, sizeof etag, "\"%llx-%llx.%lx%s\"", (unsigned long long)file->st_size,
           (unsigned long long)file->st_mtim.tv_sec, (unsigned long)file->st_mtim.tv_nsec, gzip ? "-gz" : "");
  const char *held = ff_http_header(exchange, "If-None-Match"), *type = content_type(path);
  bool unchanged = held && (strstr(held, etag) || strcmp(held, "*") == 0);

  ff_buffer headers = {0};
  ff_buffer_printf(&headers, "ETag: %s\r\nCache-Control: no-cache\r\nVary: Accept-Encoding\r\n", etag);
  if (gzip && !unchanged) ff_buffer_text(&headers, "Content-Encoding: gzip\r\n");
  if (type == html_type) ff_buffer_text(&headers, page_headers);
  if (strcmp(path, basis_worker) == 0) ff_buffer_text(&headers, basis_headers);
  ff_http_respond(exchange, (ff_http_response){.status = unchanged ? 304 : 200,
                                               .content_type = unchanged ? NULL : type,
                                               .headers = headers.bytes,
                                               .from_file = true,
                                               .fd = fd});
  ff_buffer_free(&headers);
}

void ff_http_serve_file(ff_http_exchange *exchange, const char *folder) {
  ff_buffer path = {0};
  struct stat plain, packed;
  int fd = decode_path(ff_http_target(exchange), &path) ? open_within(folder, path.bytes, "", &plain) : -1;
  if (fd < 0) {
    ff_http_refuse(exchange, &(ff_error){404, "Nothing is at this address. The API is under /api/v1."});
  } else if (strcmp(ff_http_method(exchange), "GET") != 0) {
    close(fd);
    ff_http_refuse_with(exchange, &(ff_error){405, "Files can only be read. Use GET."},
                        "Allow: GET, HEAD\r\n");
  } else {
    int packed_fd = accepts_gzip(exchange) ? open_within(folder, path.bytes, ".gz", &packed) : -1;
    bool gzip = packed_fd >= 0;
    if (gzip) close(fd);
    send_file(exchange, path.bytes, gzip ? packed_fd : fd, gzip ? &packed : &plain, gzip);
  }
  ff_buffer_free(&path);
}
