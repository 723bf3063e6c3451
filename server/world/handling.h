/* What avatars do to bodies: push them, stand on them, ride them, carry and throw them. */
#pragma once
#include "server/world/occupants.h"

/* Before the bodies' step: draws what it carries towards its hands. */
void ff_carry(ff_world *world, ff_occupant *occupant);
/* Before its own step: takes the avatar along with what it stands on. */
void ff_ride(ff_world *world, ff_occupant *occupant);
/* After its step: leans on the bodies that it touched, and notes what it stands on. */
void ff_lean_on_bodies(ff_world *world, ff_occupant *occupant, ff_move move, const ff_touches *touches);

/* Also changes the pitch of what it carries already. */
bool ff_grab(ff_world *world, ff_occupant *occupant, const ff_object *object, double pitch, ff_error *error);
/* Throws it the way that it was held, at up to `speed`. */
void ff_release(ff_world *world, ff_occupant *occupant, double speed);

/* False if bodies should not meet the avatar in this step. */
bool ff_bystander_of(const ff_world *world, const ff_occupant *occupant, ff_bystander *out);
ff_viewer ff_viewer_of(const ff_occupant *occupant);
