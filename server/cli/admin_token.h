/* The admin token: FOOTFALL_ADMIN_TOKEN, or else one that is made once and kept only as a hash. */
#pragma once
#include "server/base/error.h"
#include "server/base/secret.h"

typedef struct {
  ff_hash hash;
  char fresh[FF_TOKEN_SIZE]; /* empty unless it was made just now */
  bool from_environment;
} ff_admin_token;

bool ff_admin_token_find(ff_admin_token *token, const char *data, bool renew, ff_error *error);
/* Stores a fresh token's hash. Call it only once the token is sure to be shown. */
bool ff_admin_token_keep(const ff_admin_token *token, const char *data, ff_error *error);
