/* The contact log. */
#pragma once
#include <stddef.h>

#include "db/database.h"
#include "protocol/geometry/vec.h"

typedef struct {
  uint64_t id, object;
  int64_t time;
  const char *source, *who, *name, *object_name;
  ff_vec3 position, local, normal;
  double gap;
  bool ghost;
  uint32_t map_version;
} ff_contact;

typedef enum { FF_EITHER, FF_ONLY_GHOSTS, FF_ONLY_REAL } ff_ghost_filter;

/* Zeroed, it lets everything through, oldest first. */
typedef struct {
  uint64_t object;
  ff_ghost_filter ghost;
  const char *source;
  bool telling_only;    /* leaves out scouts, and bodies' real contacts */
  int64_t since, until; /* both inclusive */
  uint64_t beyond;      /* only ids past this one, in the order asked for */
  bool newest_first;
} ff_contact_filter;

/* Visits stop when they return false. The contact's text lasts until they return. */
typedef bool ff_contact_visit(void *context, const ff_contact *contact);

void ff_db_put_contact(ff_db *db, const ff_contact *contact);
void ff_db_forget_contacts(ff_db *db, uint64_t up_to_id);
void ff_db_each_contact(ff_db *db, const ff_contact_filter *filter, ff_contact_visit *visit, void *context);
/* The ghosts, other than scouts', in the cells under a region of an object's own frame. Newest first. */
void ff_db_each_ghost_near(ff_db *db, uint64_t object, ff_box region, ff_contact_visit *visit, void *context);
