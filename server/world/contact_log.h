/* Adding to the contact log, and a contact's JSON. */
#pragma once
#include "db/contacts.h"
#include "server/world/occupants.h"

enum { FF_LOG_EVERY = FF_TICK_RATE / 4 };
/* A touch that returns within this many ticks is the same contact, still pressed. */
enum { FF_SAME_CONTACT_TICKS = 6 };

/* Fills in the id, the time and what follows from `object`, then stores and announces the contact. */
void ff_log_contact(ff_world *world, const ff_object *object, ff_contact *contact, const ff_occupant *by);
/* Into an open JSON object. */
void ff_contact_write_members(ff_buffer *out, const ff_contact *contact);

/* To a tenth of a millimetre, which is all that a report needs and much shorter to send. */
double ff_rounded(double value);
ff_vec3 ff_rounded3(ff_vec3 vector);
