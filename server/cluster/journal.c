#include "server/cluster/journal.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

enum { RECORD_LAYOUT = 1 };
enum { STARTS = 1, ENDS = 2 };
/* Fetching a record takes about as long as fetching this much more of a snapshot. */
enum { RECORD_BURDEN = 16 << 10, LEAST_BURDEN = 16 << 20 };

/* Every record starts with this, as little-endian words. Each names the base, so the last is enough to start
 * from. */
typedef union {
  struct {
    uint64_t layout, tenure, number, previous, flags;
    ff_snapshot base;
  };
  uint64_t words[10];
} record_head;

static record_head in_stored_order(record_head head) {
  for (size_t i = 0; i < sizeof head / sizeof *head.words; i++) head.words[i] = htole64(head.words[i]);
  return head;
}

static bool read_head(const ff_bus_message *record, record_head *head, ff_error *error) {
  *head = (record_head){0};
  if (!record->sequence) return true;
  if (record->data.size >= sizeof *head) memcpy(head, record->data.bytes, sizeof *head);
  *head = in_stored_order(*head);
  return head->layout == RECORD_LAYOUT ||
         FF_FAIL(error, 500, "The world's journal was written by a newer Footfall. Upgrade this node.");
}

static bool read_tip(const ff_journal *journal, record_head *head, uint64_t *sequence, ff_error *error) {
  ff_bus_message tip = {0};
  bool read = ff_bus_last(journal->bus, &journal->topic, &tip, error) && read_head(&tip, head, error);
  *sequence = tip.sequence;
  ff_buffer_free(&tip.data);
  return read;
}

void ff_journal_init(ff_journal *journal, ff_bus *bus, const char *world) {
  *journal = (ff_journal){.bus = bus,
                          .topic = ff_topic_of(FF_JOURNAL_STREAM, "footfall.journal", world),
                          .world = world,
                          .tenure = ff_random_mark(),
                          .lock = PTHREAD_MUTEX_INITIALIZER};
  ff_buffer_add(&journal->record, &(record_head){0}, sizeof(record_head));
}

void ff_journal_free(ff_journal *journal) { ff_buffer_free(&journal->record); }

bool ff_journal_look(ff_journal *journal, ff_error *error) {
  record_head head;
  if (!read_tip(journal, &head, &journal->last, error)) return false;
  journal->base = head.base;
  return true;
}

bool ff_journal_is_ours(ff_journal *journal, bool *is_ours) {
  record_head head;
  uint64_t sequence;
  if (!read_tip(journal, &head, &sequence, &(ff_error){0})) return false;
  *is_ours = head.tenure == journal->tenure;
  return true;
}

/* Sending a record again is safe, since at most one copy can follow `last`. */
static ff_put_outcome put_until_certain(ff_journal *journal) {
  bool may_have_landed = false;
  uint64_t since = 0;
  do {
    uint64_t sequence = journal->last;
    record_head tip;
    ff_put_outcome outcome = ff_bus_put(journal->bus, &journal->topic, &journal->record, &sequence);
    if (outcome == FF_PUT_NO_ROOM && !may_have_landed) return outcome;
    if (outcome == FF_PUT_OUTRUN && read_tip(journal, &tip, &sequence, &(ff_error){0}) &&
        sequence != journal->last) {
      if (tip.tenure != journal->tenure || tip.number != journal->written) return outcome;
      outcome = FF_PUT_STORED;
    }
    if (outcome == FF_PUT_STORED) {
      journal->last = sequence;
      return outcome;
    }
    may_have_landed = true;
  } while (ff_bus_may_retry(&since));
  return FF_PUT_UNKNOWN;
}

/* Sends what `record` holds after its head, and empties it. */
static bool put_record(ff_journal *journal, uint64_t flags, ff_snapshot base, ff_error *error) {
  record_head head = in_stored_order(
      (record_head){{RECORD_LAYOUT, journal->tenure, ++journal->written, journal->last, flags, base}});
  memcpy(journal->record.bytes, &head, sizeof head);
  ff_put_outcome outcome = journal->broken ? FF_PUT_OUTRUN : put_until_certain(journal);
  journal->burden += RECORD_BURDEN + journal->record.size;
  journal->record.size = sizeof head;
  if (outcome == FF_PUT_STORED) return true;
  if (outcome == FF_PUT_NO_ROOM) return ff_fail_for_room(error);
  journal->broken = true;
  return FF_FAIL(error, 503,
                 "%s Read the world again to see whether the change was made, and if not, repeat it.",
                 outcome == FF_PUT_OUTRUN ? "This node no longer has the world."
                                          : "The cluster's NATS servers do not answer.");
}

bool ff_journal_fence(ff_journal *journal, ff_error *error) {
  enum { TRIES = 20 };
  uint64_t format = journal->base.format;
  for (int tries = 1; !put_record(journal, 0, journal->base, error); tries++) {
    /* A former owner may still be writing. */
    uint64_t before = journal->last;
    if (tries == TRIES || !ff_journal_look(journal, error) || journal->last == before ||
        journal->base.format != format)
      return false;
    journal->broken = false;
    error->status = 0;
  }
  return true;
}

bool ff_journal_replay(ff_journal *journal,
                       bool (*apply)(void *context, const ff_buffer *changes, ff_error *error), void *context,
                       ff_error *error) {
  ff_bus_message record = {.sequence = journal->base.covers};
  ff_buffer changes = {0};
  while (record.sequence < journal->last && !error->status) {
    uint64_t previous = record.sequence;
    record_head head;
    if (!ff_bus_next(journal->bus, &journal->topic, &record, error) || !read_head(&record, &head, error))
      break;
    if (head.previous != previous)
      ff_error_set(
          error, 500,
          "Part of the world's journal is missing from JetStream. Delete the world, and restore a backup.");
    /* This also drops a transaction that its writer never finished. */
    if (head.flags & STARTS) ff_buffer_clear(&changes);
    ff_buffer_add(&changes, record.data.bytes + sizeof head, record.data.size - sizeof head);
    if (head.flags & ENDS && !error->status) apply(context, &changes, error);
    journal->burden += RECORD_BURDEN + record.data.size;
  }
  ff_buffer_free(&record.data);
  ff_buffer_free(&changes);
  return !error->status;
}

void ff_journal_begin(ff_journal *journal) {
  pthread_mutex_lock(&journal->lock);
  journal->continues = false;
}

bool ff_journal_add(ff_journal *journal, const void *bytes, size_t size, ff_error *error) {
  for (const char *at = bytes; size > 0;) {
    if (journal->record.size == FF_BUS_PART_SIZE) {
      if (!put_record(journal, journal->continues ? 0 : STARTS, journal->base, error)) return false;
      journal->continues = true;
    }
    size_t room = FF_BUS_PART_SIZE - journal->record.size, taken = size < room ? size : room;
    ff_buffer_add(&journal->record, at, taken);
    at += taken;
    size -= taken;
  }
  return true;
}

uint64_t ff_journal_end(ff_journal *journal, ff_error *error) {
  bool stored = !error->status && journal->record.size > sizeof(record_head) &&
                put_record(journal, journal->continues ? ENDS : STARTS | ENDS, journal->base, error);
  uint64_t sequence = stored ? journal->last : 0;
  journal->record.size = sizeof(record_head);
  pthread_mutex_unlock(&journal->lock);
  return sequence;
}

bool ff_journal_wants_snapshot(ff_journal *journal) {
  pthread_mutex_lock(&journal->lock);
  bool wanted = journal->burden > LEAST_BURDEN && journal->burden > journal->base.size;
  /* Now, so that a snapshot that fails is not tried again at once. */
  if (wanted) journal->burden = 0;
  pthread_mutex_unlock(&journal->lock);
  return wanted;
}

static void discard_before(ff_journal *journal, uint64_t record, uint64_t part) {
  ff_bus_discard(journal->bus, &journal->topic, record);
  ff_snapshot_discard(journal->bus, journal->world, part);
}

bool ff_journal_rebase(ff_journal *journal, const char *path, ff_snapshot base, ff_error *error) {
  ff_sequences parts = {0};
  bool may_be_named = false;
  if (ff_snapshot_upload(journal->bus, journal->world, path, &base, &parts, error)) {
    pthread_mutex_lock(&journal->lock);
    bool was_broken = journal->broken;
    if (put_record(journal, 0, base, error)) journal->base = base;
    may_be_named = !was_broken && error->status != 507;
    pthread_mutex_unlock(&journal->lock);
  }
  /* Parts that nothing names could otherwise hold the last of the room for good. */
  for (size_t i = 0; !may_be_named && i < parts.count; i++)
    if (!ff_bus_delete(journal->bus, FF_JOURNAL_STREAM, parts.items[i])) break;
  free(parts.items);
  if (error->status) return false;
  discard_before(journal, base.covers + 1, base.first);
  return true;
}

uint64_t ff_journal_erase(ff_journal *journal, ff_error *error) {
  pthread_mutex_lock(&journal->lock);
  bool is_ours = false;
  /* Deleting a world is how room is made, so with none its messages go first. */
  if (!put_record(journal, 0, (ff_snapshot){0}, error) && error->status == 507 &&
      ff_journal_is_ours(journal, &is_ours) && is_ours) {
    discard_before(journal, journal->last, journal->last);
    error->status = 0;
    put_record(journal, 0, (ff_snapshot){0}, error);
  }
  uint64_t sequence = error->status ? 0 : journal->last;
  /* Or a snapshot that is under way would bring the world back. */
  if (sequence) journal->broken = true;
  pthread_mutex_unlock(&journal->lock);
  if (sequence) discard_before(journal, sequence, sequence);
  return sequence;
}
