/* Relaxing a world's patients, one at a time, behind the edits that ask for it. */
#pragma once
#include "server/world/world.h"

/* Calls `job->done` when a solve ends, a patient changes or the world closes. Some patient must be waiting.
 */
void ff_patients_await(ff_world *world, ff_job *job);
