#include <sys/stat.h>

#include "tests/unit/net/echo_server.h"
#include "tests/unit/net/peer.h"

static const char *in_folder(const echo_server *server, const char *name) {
  static char path[256];
  snprintf(path, sizeof path, "%s/%s", server->folder, name);
  return path;
}

static void put(const echo_server *server, const char *name, const char *text) {
  FILE *file = fopen(in_folder(server, name), "w");
  assert_non_null(file);
  fputs(text, file);
  fclose(file);
}

static reply get(const echo_server *server, const char *path, const char *headers) {
  int fd = peer_connect(server->port);
  peer_say(fd, "GET %s HTTP/1.1\r\n%s\r\n", path, headers);
  reply answer = peer_read_answer(fd);
  close(fd);
  return answer;
}

static void files_have_their_types_and_pages_a_policy(void **state) {
  put(*state, "index.html", "<p>");
  put(*state, "a b.wasm", "");
  reply page = get(*state, "/?x=1", "");
  assert_string_equal(page.body, "<p>");
  assert_contains(page.head, "Content-Type: text/html; charset=utf-8\r\n");
  assert_contains(page.head, "Content-Security-Policy: default-src 'none';");
  assert_contains(page.head, "X-Content-Type-Options: nosniff\r\n");
  assert_contains(get(*state, "/a%20b.wasm", "").head, "Content-Type: application/wasm\r\n");
}

static void an_unchanged_file_is_not_sent_again(void **state) {
  put(*state, "app.js", "one");
  const char *etag = strstr(get(*state, "/app.js", "").head, "ETag: ") + strlen("ETag: ");
  char condition[128];
  snprintf(condition, sizeof condition, "If-None-Match: W/%.*s\r\n", (int)strcspn(etag, "\r"), etag);
  assert_int_equal(get(*state, "/app.js", condition).status, 304);
  put(*state, "app.js", "changed");
  assert_string_equal(get(*state, "/app.js", condition).body, "changed");
}

static void a_compressed_sibling_goes_to_those_who_accept_it(void **state) {
  put(*state, "app.js", "plain");
  put(*state, "app.js.gz", "packed");
  reply packed = get(*state, "/app.js", "Accept-Encoding: br, gzip;q=0.5\r\n");
  assert_string_equal(packed.body, "packed");
  assert_contains(packed.head, "Content-Encoding: gzip\r\n");
  assert_contains(packed.head, "Content-Type: text/javascript");
  assert_string_equal(get(*state, "/app.js", "").body, "plain");
  assert_string_equal(get(*state, "/app.js", "Accept-Encoding: gzip; q=0\r\n").body, "plain");
}

static void no_path_leads_out_of_the_folder(void **state) {
  echo_server *server = *state, *neighbour = echo_start((echo_options){0});
  put(neighbour, "secret", "secret");
  put(server, ".hidden", "hidden");
  put(server, "app.js", "app");
  assert_int_equal(mkdir(in_folder(server, "sub"), 0700), 0);
  assert_int_equal(symlink(neighbour->folder, in_folder(server, "link")), 0);

  const char *climbs[] = {"/..", "/%2e%2e", "/sub/../..", "/sub%2f..%2f.."};
  for (size_t i = 0; i < FF_COUNT(climbs); i++) {
    char path[256];
    snprintf(path, sizeof path, "%s%s/secret", climbs[i], strrchr(neighbour->folder, '/'));
    assert_int_equal(get(server, path, "").status, 404);
  }
  const char *others[] = {"/link/secret", "/.hidden", "/sub", "/sub/", "/app.js%00.png", "/%", "/%zz"};
  for (size_t i = 0; i < FF_COUNT(others); i++) assert_int_equal(get(server, others[i], "").status, 404);
  echo_stop(neighbour);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      ECHO_TEST(files_have_their_types_and_pages_a_policy),
      ECHO_TEST(an_unchanged_file_is_not_sent_again),
      ECHO_TEST(a_compressed_sibling_goes_to_those_who_accept_it),
      ECHO_TEST(no_path_leads_out_of_the_folder),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
