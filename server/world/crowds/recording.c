#include <stdlib.h>

#include "server/world/crowds/crowds.h"

enum { MAX_SAMPLES = 50000000 };
/* An endless crowd keeps only its last frames, and only while it is small. */
enum { ENDLESS_FRAMES = 120 * FF_CROWD_FRAME_RATE, ENDLESS_WALKING = 2000 };
/* Unsaved bytes at which a write starts at once, `step` waits, and recording stops as the disk has failed. */
enum { WRITE_AT = 2 << 20, WAIT_AT = 8 << 20, GIVE_UP_AT = 64 << 20 };
enum { ROW_OVERHEAD = 128, SAVE_MILLISECONDS = 900 };

typedef struct {
  ff_write write;
  ff_crowd_rows rows;
  FF_LIST(ff_crowd_moment) horizons; /* of endless crowds */
} batch;

static void keep_bytes(ff_crowd_rows *rows, ff_crowd_moment *moment, const ff_buffer *bytes) {
  moment->bytes = ff_memdup(bytes->bytes, bytes->size);
  moment->size = bytes->size;
  rows->bytes += bytes->size + ROW_OVERHEAD;
}

static void file_track(ff_crowd_rows *rows, const ff_recording *recording) {
  ff_track_row row = recording->row;
  if (!row.frames) return;
  keep_bytes(rows, &row.moment, &recording->bytes);
  FF_PUSH(rows->tracks, row);
}

/* The row being filled goes too, so that the file's trajectories end where its crowd stands. */
static void file_crowd(ff_world_crowds *crowds, ff_crowd *crowd) {
  ff_recording *recording = &crowd->recording;
  ff_crowd_rows *rows = &crowds->archive.unsaved;
  ff_buffer walkers = {0};
  ff_crowd_track(crowds, crowd, FF_TRACK_UNITS_A_METRE, false, &recording->spare);
  ff_track_encode(&walkers, &(ff_track){0}, &recording->spare);
  ff_crowd_row row = {ff_crowd_now(crowd), recording->samples, recording->truncated, NULL};
  keep_bytes(rows, &row.latest, &walkers);
  FF_PUSH(rows->crowds, row);
  file_track(rows, recording);
  recording->is_unsaved = false;
  ff_buffer_free(&walkers);
}

static void write_batch(ff_write *write, ff_db *db) {
  const batch *b = FF_CONTAINER(write, batch, write);
  for (size_t i = 0; i < b->rows.tracks.count; i++) ff_db_put_track(db, &b->rows.tracks.items[i]);
  for (size_t i = 0; i < b->rows.crowds.count; i++) ff_db_put_crowd(db, &b->rows.crowds.items[i]);
  for (size_t i = 0; i < b->horizons.count; i++)
    ff_db_forget_tracks(db, b->horizons.items[i].crowd, b->horizons.items[i].frame);
}

static void free_rows(ff_crowd_rows *rows) {
  for (size_t i = 0; i < rows->tracks.count; i++) free((void *)rows->tracks.items[i].moment.bytes);
  for (size_t i = 0; i < rows->crowds.count; i++) free((void *)rows->crowds.items[i].latest.bytes);
  free(rows->tracks.items);
  free(rows->crowds.items);
}

/* The newest of a row wins in the file, so the order in which they are tried again does not matter. */
static void take_back(ff_crowd_rows *unsaved, ff_crowd_rows *failed) {
  for (size_t i = 0; i < failed->tracks.count; i++) FF_PUSH(unsaved->tracks, failed->tracks.items[i]);
  for (size_t i = 0; i < failed->crowds.count; i++) FF_PUSH(unsaved->crowds, failed->crowds.items[i]);
  unsaved->bytes += failed->bytes;
  failed->tracks.count = failed->crowds.count = 0;
}

static void batch_written(ff_write *write) {
  batch *b = FF_CONTAINER(write, batch, write);
  ff_world *world = write->world;
  ff_archive *archive = &world->crowds->archive;
  archive->writes--;
  if (write->error.status) take_back(&archive->unsaved, &b->rows);
  if (archive->unsaved.bytes) ff_store_soon(world);
  free_rows(&b->rows);
  free(b->horizons.items);
  free(b);
  ff_world_note_quiet(world);
}

static void write_unsaved(ff_world *world) {
  ff_world_crowds *crowds = world->crowds;
  ff_archive *archive = &crowds->archive;
  batch *b = FF_NEW(batch);
  for (size_t i = 0; i < crowds->under_way.count && archive->unsaved.bytes < GIVE_UP_AT; i++) {
    ff_crowd *crowd = crowds->under_way.items[i];
    if (!crowd->recording.is_unsaved) continue;
    file_crowd(crowds, crowd);
    if (crowd->plan.endless && crowd->frame > ENDLESS_FRAMES)
      FF_PUSH(b->horizons, (ff_crowd_moment){.crowd = crowd->number, .frame = crowd->frame - ENDLESS_FRAMES});
  }
  b->write = (ff_write){.write = write_batch, .written = batch_written};
  b->rows = archive->unsaved;
  archive->unsaved = (ff_crowd_rows){0};
  archive->saved_at = uv_now(&world->shard->loop);
  archive->writes++;
  ff_store_write(world, &b->write);
}

void ff_save_crowds(ff_world *world, bool wholly) {
  const ff_world_crowds *crowds = world->crowds;
  if (!crowds) return;
  bool has_news = crowds->archive.unsaved.bytes;
  for (size_t i = 0; i < crowds->under_way.count; i++)
    has_news |= crowds->under_way.items[i]->recording.is_unsaved;
  if (!has_news) return;
  if (wholly || (!crowds->archive.writes &&
                 uv_now(&world->shard->loop) - crowds->archive.saved_at >= SAVE_MILLISECONDS))
    write_unsaved(world);
  else
    ff_store_soon(world);
}

static void add_frame(const ff_world_crowds *crowds, ff_crowd *crowd) {
  ff_recording *recording = &crowd->recording;
  ff_track_row *row = &recording->row;
  ff_crowd_track(crowds, crowd, FF_TRACK_UNITS_A_METRE, true, &recording->spare);
  ff_track_follow(&recording->latest, &recording->spare);
  ff_track_encode(&recording->bytes, row->frames ? &recording->latest : &(ff_track){0}, &recording->spare);
  ff_track_swap(&recording->latest, &recording->spare);
  if (!row->frames++) row->moment = ff_crowd_now(crowd);
  row->moment.released = crowd->progress.released;
  row->moment.arrived = crowd->progress.arrived;
  recording->samples += crowd->size;
}

void ff_record_frame(ff_world *world, ff_crowd *crowd) {
  ff_world_crowds *crowds = world->crowds;
  ff_archive *archive = &crowds->archive;
  ff_recording *recording = &crowd->recording;
  bool is_full =
      archive->unsaved.bytes >= GIVE_UP_AT ||
      (crowd->plan.endless ? crowd->size > ENDLESS_WALKING : archive->samples + crowd->size > MAX_SAMPLES);
  recording->truncated = is_full || (recording->truncated && !crowd->plan.endless);
  recording->is_unsaved = true;
  if (!recording->truncated) add_frame(crowds, crowd);
  if (!recording->truncated && !crowd->plan.endless) archive->samples += crowd->size;
  /* Rows end on whole seconds of the crowd's own time. */
  if (recording->truncated || crowd->frame % FF_FRAMES_A_ROW == 0) {
    file_track(&archive->unsaved, recording);
    recording->row.frames = 0;
    ff_buffer_clear(&recording->bytes);
  }
  if (ff_crowd_is_over(crowd)) file_crowd(crowds, crowd);
  if (archive->unsaved.bytes >= WRITE_AT && !archive->writes && !world->store.failing) write_unsaved(world);
  ff_store_soon(world);
}

bool ff_archive_is_behind(const ff_archive *archive) {
  return archive->writes && archive->unsaved.bytes >= WAIT_AT;
}

void ff_recording_free(ff_recording *recording) {
  free(recording->latest.items);
  free(recording->spare.items);
  ff_buffer_free(&recording->bytes);
  *recording = (ff_recording){.samples = recording->samples, .truncated = recording->truncated};
}

void ff_archive_free(ff_archive *archive) { free_rows(&archive->unsaved); }
