/* Crowds and clips are numbered as objects are, behind letters of their own. */
#pragma once
#include <stdio.h>

#include "server/world/object.h"

static inline ff_object_id ff_id_with(char letter, uint64_t number) {
  ff_object_id id = ff_object_id_of(number);
  id.text[0] = letter;
  return id;
}

/* 0 if it is no such id. */
static inline uint64_t ff_number_in_id(char letter, const char *id) {
  if (*id != letter) return 0;
  char as_object[32];
  snprintf(as_object, sizeof as_object, "o%.30s", id + 1);
  return ff_object_number(as_object);
}
