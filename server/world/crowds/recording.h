/* Trajectories, and where each crowd stands, on their way to and from the world's file. */
#pragma once
#include "db/crowds.h"
#include "server/world/crowds/track.h"

typedef struct ff_world ff_world;
typedef struct ff_crowd ff_crowd;

enum { FF_TRACK_UNITS_A_METRE = 1000, FF_FRAMES_A_ROW = 10 };

typedef struct {
  ff_track latest, spare;
  ff_buffer bytes; /* the row being filled */
  ff_track_row row;
  uint64_t samples;
  bool truncated, is_unsaved;
} ff_recording;

/* Each owns its bytes. */
typedef struct {
  FF_LIST(ff_track_row) tracks;
  FF_LIST(ff_crowd_row) crowds;
  size_t bytes;
} ff_crowd_rows;

typedef struct {
  ff_crowd_rows unsaved;
  uint64_t samples;  /* of all but the endless crowds */
  unsigned writes;   /* under way */
  uint64_t saved_at; /* a loop time */
} ff_archive;

/* From the roster. */
void ff_record_frame(ff_world *world, ff_crowd *crowd);
/* Frees its memory, and keeps its counts. */
void ff_recording_free(ff_recording *recording);
/* Whether `step` is making trajectories faster than the disk takes them. */
bool ff_archive_is_behind(const ff_archive *archive);
void ff_archive_free(ff_archive *archive);

void ff_save_crowds(ff_world *world, bool wholly);
void ff_load_crowds(ff_world *world, bool foreign, ff_error *error);
