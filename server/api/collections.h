/* Notes, viewpoints, tours and chat differ only in their fields and in who may write them. */
#pragma once
#include "server/api/call.h"

typedef struct {
  const char *name;
  char letter;                                 /* starts its ids */
  const char *const *fields, *const *required; /* each ends with NULL */
  void (*check)(const ff_fields *fields, double max_coordinate);
  uint64_t most;
  bool forgets_oldest; /* at `most`, instead of refusing */
  bool is_talk;        /* a socket may post only so fast */
} ff_collection;

/* The one that the call's route is under. */
const ff_collection *ff_collection_of(const ff_call *call);
