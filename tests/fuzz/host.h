/* A real server within the fuzzer, but for its sockets, run on the fuzzer's thread.
 * FUZZ_FOLDER holds `seed.footfall`, a world with something of every kind. */
#pragma once
#include <stdbool.h>

#include "tests/fuzz/fuzz.h"

/* The path lasts until the next call. */
const char *in_fuzz_folder(const char *name);
/* Uploads a file as the world `fuzzed`, in place of any that there was. Gives the status. */
int upload_world(const char *path);
/* Joins as the admin and sends each line: one that starts with a brace as text, any other as binary.
 * Gives false if there is no world to join. */
bool converse(const uint8_t *lines, size_t size);
