/* Tokens and ids. A token is random enough that one fast hash keeps it safe in storage. */
#pragma once
#include <stdbool.h>

enum { FF_TOKEN_SIZE = 49, FF_ID_SIZE = 14, FF_HASH_SIZE = 65 };

typedef struct {
  char hex[FF_HASH_SIZE];
} ff_hash;

/* A letter for its kind, and twelve random hex digits. */
typedef struct {
  char text[FF_ID_SIZE];
} ff_id;

void ff_new_token(char token[FF_TOKEN_SIZE]);
ff_id ff_new_id(char kind);
ff_hash ff_hash_token(const char *token);
/* In constant time. */
bool ff_hash_equal(const ff_hash *a, const ff_hash *b);
