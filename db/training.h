/* Exercises, attempts and their samples. */
#pragma once
#include "db/database.h"
#include "server/base/secret.h"
#include "server/training/drill.h"

typedef struct {
  char text[32];
} ff_person_id;

typedef enum {
  FF_ATTEMPT_WAITING,
  FF_ATTEMPT_RUNNING,
  FF_ATTEMPT_AWAY,
  /* The rest are endings. */
  FF_ATTEMPT_FINISHED,
  FF_ATTEMPT_STOPPED,
  FF_ATTEMPT_AT_LIMIT,
  FF_ATTEMPT_ABANDONED
} ff_attempt_state;
extern const char *const FF_ATTEMPT_STATES[];

enum { FF_TRAINEE_NAME_SIZE = 4 * 64 + 1 };

typedef struct {
  uint64_t number;
  ff_id id, exercise, avatar;
  ff_person_id person;
  char name[FF_TRAINEE_NAME_SIZE];
  bool live, passed;
  ff_attempt_state state;
  int64_t started, updated;
  uint32_t samples, lead_in;
  double accuracy;
  ff_score score;
  ff_layout layout;
} ff_attempt;

static inline bool ff_attempt_is_over(const ff_attempt *attempt) {
  return attempt->state >= FF_ATTEMPT_FINISHED;
}
/* One that ended before its trainee began says nothing of them. */
static inline bool ff_attempt_is_result(const ff_attempt *attempt) {
  return ff_attempt_is_over(attempt) && attempt->samples > attempt->lead_in;
}

void ff_db_put_exercise(ff_db *db, const char *id, int64_t created, const char *definition);
/* Oldest first, until `visit` returns false. So with the others below. */
void ff_db_each_exercise(ff_db *db,
                         bool (*visit)(void *context, const char *id, int64_t created,
                                       const char *definition),
                         void *context);

/* False if its exercise is gone. */
bool ff_db_add_attempt(ff_db *db, const ff_attempt *attempt);
/* These two do nothing for an attempt that is gone, so a late write cannot bring an erased one back. */
void ff_db_update_attempt(ff_db *db, const ff_attempt *attempt);
/* Replaces the samples from `first` on. */
void ff_db_add_samples(ff_db *db, const char *attempt, uint32_t first, const ff_sample *samples,
                       size_t count);

/* Empty text matches anything. `other_person` matches as well as `person`. */
typedef struct {
  ff_id id, exercise;
  ff_person_id person, other_person;
  uint64_t beyond;
  bool newest_first, only_unfinished;
} ff_attempt_filter;

typedef bool ff_attempt_visitor(void *context, const ff_attempt *attempt);
void ff_db_each_attempt(ff_db *db, const ff_attempt_filter *filter, ff_attempt_visitor *visit, void *context);
bool ff_db_get_attempt(ff_db *db, const ff_attempt_filter *filter, ff_attempt *out);
/* From the sample with the index `from`. */
void ff_db_each_sample(ff_db *db, const char *attempt, uint32_t from,
                       bool (*visit)(void *context, const ff_sample *sample), void *context);

typedef struct {
  ff_person_id id;
  char name[FF_TRAINEE_NAME_SIZE]; /* at their latest attempt */
  uint32_t attempts, passed;       /* of those that are over */
  int64_t last;
} ff_trainee;

/* Everyone's totals, or one person's, in the order of their ids. */
void ff_db_each_trainee(ff_db *db, const char *person,
                        void (*visit)(void *context, const ff_trainee *trainee), void *context);

typedef struct {
  uint64_t attempts, samples;
} ff_training_totals;

ff_training_totals ff_db_training_totals(ff_db *db);
/* Erases those with the filter's `id`, `exercise` or `person`, overwriting their bytes. Returns how many. */
uint64_t ff_db_erase_attempts(ff_db *db, const ff_attempt_filter *filter);
void ff_db_delete_exercise(ff_db *db, const char *id);
/* Takes the person's avatars and name out of the contact log. Call before erasing their attempts. */
void ff_db_anonymise_contacts(ff_db *db, const char *person, const char *avatar);
/* Empties the write-ahead log, which holds earlier copies of what was erased. Outside any transaction. */
void ff_db_flush_journal(const char *path);
