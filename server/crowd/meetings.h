/* Who is near a walker, and what each meeting asks of it: Dellabani's cases. All is in the walker's own
 * frame, whose x is where it wants to go and whose z is to its right. */
#pragma once
#include "server/crowd/engine.h"

#define FF_OUT_OF_PATIENCE 21.0f /* s face to face, after which nothing keeps two people from passing */

/* A step may go no farther than `slack` along the unit vector `towards`. */
typedef struct {
  ff_flat towards;
  float slack;
} ff_step_limit;

typedef struct {
  ff_flat push, shove;     /* by people, and by obstacles */
  float oncoming, in_path; /* how many come the other way, and at it; the nearer count for more */
  float veering, yielding; /* as caught from those ahead */
  bool meets_oncoming, is_face_to_face, is_queueing, must_give_way, has_back_to_someone;
  const ff_figure *touched; /* an obstacle */
  int limit_count;
} ff_meetings;

typedef struct {
  ff_meetings met;
  ff_outlook outlook;
  ff_step_limit limits[FF_MAX_NEIGHBOURS + 1];
} ff_person_view;

/* Fills `met`, `limits`, and the outlook's neighbours and horizon. Adjusts the walker's `sight`. */
void ff_person_look(ff_person *walker, const ff_figure *self, const ff_people_grid *grid,
                    ff_person_view *view);
