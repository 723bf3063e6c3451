#include "db/training.h"

#include <string.h>

#include "db/statement.h"

const char *const FF_ATTEMPT_STATES[] = {"waiting", "running", "away",     "finished",
                                         "stopped", "limit",   "abandoned"};

/* Files hold these as 006_training.sql describes them. Changing one takes a migration. */
_Static_assert(sizeof(ff_sample) == 48 && sizeof(ff_target) == 32 && sizeof(ff_score) == 64, "stored sizes");
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "stored byte order");

enum { SAMPLES_A_ROW = 4096 };
static const double LATEST_TIME = 2.5e14, FARTHEST = 1e9;

static int64_t column_within(sqlite3_stmt *row, int column, double most) {
  return (int64_t)ff_clamp(sqlite3_column_double(row, column), 0, most);
}

void ff_db_put_exercise(ff_db *db, const char *id, int64_t created, const char *definition) {
  FF_DB_RUN(db,
            "INSERT INTO exercises (id, created, definition) VALUES (?, ?, ?) ON CONFLICT (id) DO UPDATE SET "
            "definition = excluded.definition",
            "tit", id, created, definition);
}

void ff_db_each_exercise(ff_db *db,
                         bool (*visit)(void *context, const char *id, int64_t created,
                                       const char *definition),
                         void *context) {
  sqlite3_stmt *row = ff_db_query(db, "SELECT id, created, definition FROM exercises ORDER BY number", "");
  while (ff_db_row(db, row) &&
         visit(context, ff_db_text(row, 0), column_within(row, 1, LATEST_TIME), ff_db_text(row, 2)))
    continue;
}

void ff_db_delete_exercise(ff_db *db, const char *id) {
  FF_DB_RUN(db, "DELETE FROM exercises WHERE id = ?", "t", id);
}

/* A row that is rewritten must leave no old copy for an erasure to miss. */
static void overwrite_what_is_freed(ff_db *db) { FF_DB_RUN(db, "PRAGMA secure_delete = ON", ""); }

bool ff_db_add_attempt(ff_db *db, const ff_attempt *a) {
  if (!ff_db_row(db, ff_db_query(db, "SELECT 1 FROM exercises WHERE id = ?", "t", a->exercise.text)))
    return false;
  overwrite_what_is_freed(db);
  FF_DB_RUN(db, "INSERT INTO attempts VALUES (NULL, ?, ?, ?, ?, '', ?, '', ?, 0, 0, 0, 0, 0, x'', ?)",
            "ttttiib", a->id.text, a->exercise.text, a->person.text, a->name, (int64_t)a->live, a->started,
            a->layout.items, a->layout.count * sizeof(ff_target));
  ff_db_update_attempt(db, a);
  return true;
}

void ff_db_update_attempt(ff_db *db, const ff_attempt *a) {
  overwrite_what_is_freed(db);
  FF_DB_RUN(db,
            "UPDATE attempts SET avatar = ?, state = ?, updated = ?, samples = ?, lead_in = ?, passed = ?, "
            "accuracy = ?, score = ? WHERE id = ?",
            "ttiiiidbt", a->avatar.text, FF_ATTEMPT_STATES[a->state], a->updated, (int64_t)a->samples,
            (int64_t)a->lead_in, (int64_t)a->passed, a->accuracy, &a->score, sizeof a->score, a->id.text);
}

void ff_db_add_samples(ff_db *db, const char *attempt, uint32_t first, const ff_sample *samples,
                       size_t count) {
  FF_DB_RUN(db, "DELETE FROM attempt_samples WHERE attempt = ? AND first >= ?", "ti", attempt,
            (int64_t)first);
  for (size_t at = 0; at < count; at += SAMPLES_A_ROW)
    FF_DB_RUN(db, "INSERT INTO attempt_samples SELECT id, ?, ? FROM attempts WHERE id = ?", "ibt",
              (int64_t)(first + at), samples + at,
              (count - at < SAMPLES_A_ROW ? count - at : SAMPLES_A_ROW) * sizeof *samples, attempt);
}

static void read_layout(sqlite3_stmt *row, int column, ff_layout *out) {
  const char *bytes = sqlite3_column_blob(row, column);
  size_t count = (size_t)sqlite3_column_bytes(row, column) / sizeof(ff_target);
  out->count = 0;
  for (size_t i = 0; i < count && i < FF_MOST_TARGETS; i++) {
    ff_target *target = memcpy(&out->items[out->count], bytes + i * sizeof *target, sizeof *target);
    out->count += target->kind <= FF_TARGET_LUMP && ff_length(target->position) < FARTHEST;
  }
}

static void read_attempt(sqlite3_stmt *row, ff_attempt *a) {
  *a = (ff_attempt){.number = (uint64_t)sqlite3_column_int64(row, 0),
                    .live = sqlite3_column_int(row, 6),
                    .started = column_within(row, 8, LATEST_TIME),
                    .updated = column_within(row, 9, LATEST_TIME),
                    .samples = (uint32_t)column_within(row, 10, UINT32_MAX),
                    .lead_in = (uint32_t)column_within(row, 11, UINT32_MAX),
                    .passed = sqlite3_column_int(row, 12),
                    .accuracy = sqlite3_column_double(row, 13)};
  ff_db_copy_text(row, 1, a->id.text, sizeof a->id.text);
  ff_db_copy_text(row, 2, a->exercise.text, sizeof a->exercise.text);
  ff_db_copy_text(row, 3, a->person.text, sizeof a->person.text);
  ff_db_copy_text(row, 4, a->name, sizeof a->name);
  ff_db_copy_text(row, 5, a->avatar.text, sizeof a->avatar.text);
  while (a->state < FF_ATTEMPT_ABANDONED && strcmp(FF_ATTEMPT_STATES[a->state], ff_db_text(row, 7)) != 0)
    a->state++;
  const void *score = sqlite3_column_blob(row, 14);
  if (sqlite3_column_bytes(row, 14) == sizeof a->score) memcpy(&a->score, score, sizeof a->score);
  read_layout(row, 15, &a->layout);
}

/* One statement for each index, since a condition that may be absent would keep SQLite from using any. */
#define REST                                                                                                 \
  " AND ?2 IN ('', exercise) AND (?3 = '' OR person IN (?3, ?4)) AND (NOT ?6 OR state IN ('waiting', "       \
  "'running', 'away')) AND "
#define BOTH_WAYS(first)                                                                                     \
  {                                                                                                          \
    "SELECT * FROM attempts WHERE " first REST "number > ?5 ORDER BY number",                                \
        "SELECT * FROM attempts WHERE " first REST "number < ?5 ORDER BY number DESC"                        \
  }

void ff_db_each_attempt(ff_db *db, const ff_attempt_filter *f, ff_attempt_visitor *visit, void *context) {
  static const char *const QUERIES[][2] = {BOTH_WAYS("id = ?1"), BOTH_WAYS("person IN (?3, ?4)"),
                                           BOTH_WAYS("exercise = ?2"), BOTH_WAYS("true")};
  const char *keys[] = {f->id.text, f->person.text, f->exercise.text};
  size_t index = 0;
  while (index < 3 && !*keys[index]) index++;
  int64_t beyond = f->newest_first && !f->beyond ? INT64_MAX : (int64_t)f->beyond;
  sqlite3_stmt *row = ff_db_query(
      db, QUERIES[index][f->newest_first], "ttttii", f->id.text, f->exercise.text, f->person.text,
      *f->other_person.text ? f->other_person.text : f->person.text, beyond, (int64_t)f->only_unfinished);
  for (ff_attempt attempt; ff_db_row(db, row);) {
    read_attempt(row, &attempt);
    if (!visit(context, &attempt)) break;
  }
  sqlite3_reset(row);
}

static bool keep_first(void *out, const ff_attempt *attempt) {
  *(ff_attempt *)out = *attempt;
  return false;
}

bool ff_db_get_attempt(ff_db *db, const ff_attempt_filter *filter, ff_attempt *out) {
  out->number = 0;
  ff_db_each_attempt(db, filter, keep_first, out);
  return out->number != 0;
}

void ff_db_each_sample(ff_db *db, const char *attempt, uint32_t from,
                       bool (*visit)(void *context, const ff_sample *sample), void *context) {
  sqlite3_stmt *row = ff_db_query(
      db, "SELECT first, samples FROM attempt_samples WHERE attempt = ? AND first > ? ORDER BY first", "ti",
      attempt, (int64_t)from - SAMPLES_A_ROW);
  while (ff_db_row(db, row)) {
    size_t first = (size_t)column_within(row, 0, UINT32_MAX);
    const char *bytes = sqlite3_column_blob(row, 1);
    size_t count = (size_t)sqlite3_column_bytes(row, 1) / sizeof(ff_sample);
    for (size_t i = from > first ? from - first : 0; i < count; i++) {
      ff_sample sample;
      memcpy(&sample, bytes + i * sizeof sample, sizeof sample);
      if (!visit(context, &sample)) return;
      /* Saves that were under way together may have written rows that overlap. */
      from = (uint32_t)(first + i + 1);
    }
  }
}

/* Beside a lone max(), SQLite takes the other columns from the row that has it. */
#define TOTALS                                                                                               \
  "SELECT person, name, sum(state NOT IN ('waiting', 'running', 'away') AND samples > lead_in), sum(passed " \
  "!= 0), started, max(number) FROM attempts "

void ff_db_each_trainee(ff_db *db, const char *person,
                        void (*visit)(void *context, const ff_trainee *trainee), void *context) {
  sqlite3_stmt *row = *person ? ff_db_query(db, TOTALS "WHERE person = ? GROUP BY person", "t", person)
                              : ff_db_query(db, TOTALS "GROUP BY person ORDER BY person", "");
  while (ff_db_row(db, row)) {
    ff_trainee trainee = {.attempts = (uint32_t)sqlite3_column_int(row, 2),
                          .passed = (uint32_t)sqlite3_column_int(row, 3),
                          .last = column_within(row, 4, LATEST_TIME)};
    ff_db_copy_text(row, 0, trainee.id.text, sizeof trainee.id.text);
    ff_db_copy_text(row, 1, trainee.name, sizeof trainee.name);
    visit(context, &trainee);
  }
}

ff_training_totals ff_db_training_totals(ff_db *db) {
  sqlite3_stmt *row = ff_db_query(db, "SELECT count(*), total(samples) FROM attempts", "");
  if (!ff_db_row(db, row)) return (ff_training_totals){0};
  return (ff_training_totals){(uint64_t)sqlite3_column_int64(row, 0),
                              (uint64_t)column_within(row, 1, LATEST_TIME)};
}

#define CHOSEN "FROM attempts WHERE id = ?1 OR exercise = ?2 OR person = ?3"

uint64_t ff_db_erase_attempts(ff_db *db, const ff_attempt_filter *f) {
  overwrite_what_is_freed(db);
  sqlite3_stmt *row =
      ff_db_query(db, "SELECT count(*) " CHOSEN, "ttt", f->id.text, f->exercise.text, f->person.text);
  uint64_t count = ff_db_row(db, row) ? (uint64_t)sqlite3_column_int64(row, 0) : 0;
  sqlite3_reset(row);
  FF_DB_RUN(db, "DELETE FROM attempt_samples WHERE attempt IN (SELECT id " CHOSEN ")", "ttt", f->id.text,
            f->exercise.text, f->person.text);
  FF_DB_RUN(db, "DELETE " CHOSEN, "ttt", f->id.text, f->exercise.text, f->person.text);
  return count;
}

void ff_db_anonymise_contacts(ff_db *db, const char *person, const char *avatar) {
  overwrite_what_is_freed(db);
  FF_DB_RUN(db,
            "UPDATE contacts SET who = 'erased', name = '' WHERE who = ? OR who IN (SELECT avatar FROM "
            "attempts WHERE person = ?)",
            "tt", avatar, person);
}

void ff_db_flush_journal(const char *path) {
  ff_error ignored = {0};
  ff_db *db = ff_db_open(path, FF_DB_WRITE, &ignored);
  if (db) FF_DB_RUN(db, "PRAGMA wal_checkpoint(TRUNCATE)", "");
  ff_db_close(db);
}
