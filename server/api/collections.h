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

/* Ends with one that has no name. */
extern const ff_collection FF_COLLECTIONS[];
/* The one whose name is in `text`, such as a route's pattern. There must be one. */
const ff_collection *ff_collection_in(const char *text);
/* With `whole`, the required fields must be there. */
void ff_collection_check(const ff_collection *collection, const ff_fields *fields, bool whole,
                         double max_coordinate);
