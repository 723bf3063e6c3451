#include "server/base/secret.h"

#include <sodium.h>
#include <string.h>

static void random_hex(char *out, size_t size) {
  unsigned char bytes[FF_TOKEN_SIZE / 2];
  randombytes_buf(bytes, size / 2);
  sodium_bin2hex(out, size, bytes, size / 2);
}

void ff_new_token(char token[FF_TOKEN_SIZE]) { random_hex(token, FF_TOKEN_SIZE); }

ff_id ff_new_id(char kind) {
  ff_id id = {{kind}};
  random_hex(id.text + 1, FF_ID_SIZE - 1);
  return id;
}

ff_hash ff_hash_token(const char *token) {
  unsigned char digest[FF_HASH_SIZE / 2];
  ff_hash hash;
  crypto_generichash(digest, sizeof digest, (const unsigned char *)token, strlen(token), NULL, 0);
  sodium_bin2hex(hash.hex, sizeof hash.hex, digest, sizeof digest);
  return hash;
}

bool ff_hash_equal(const ff_hash *a, const ff_hash *b) {
  return sodium_memcmp(a->hex, b->hex, FF_HASH_SIZE) == 0;
}
