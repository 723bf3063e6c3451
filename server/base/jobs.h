/* Passing work between event loops and worker threads. A job is embedded in whatever it works on. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <uv.h>

#define FF_CONTAINER(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

typedef struct ff_mailbox ff_mailbox;
typedef struct ff_pool ff_pool;

typedef struct ff_job {
  void (*work)(struct ff_job *job); /* on a pool's thread */
  void (*done)(struct ff_job *job); /* on the loop of `home` */
  ff_mailbox *home;                 /* NULL if nothing follows the work */
  struct ff_job *next;
} ff_job;

typedef struct {
  ff_job *first, *last;
} ff_job_queue;

void ff_queue_push(ff_job_queue *queue, ff_job *job);
ff_job *ff_queue_pop(ff_job_queue *queue);

struct ff_mailbox {
  uv_async_t wake;
  uv_mutex_t lock;
  ff_job_queue jobs;
  bool closed;
};

void ff_mailbox_init(ff_mailbox *mailbox, uv_loop_t *loop);
/* From any thread: has the loop call `job->done`, on a later turn. False once the mailbox is closed. */
bool ff_mailbox_post(ff_mailbox *mailbox, ff_job *job);
/* On its loop: delivers what is left and lets go of the loop. */
void ff_mailbox_close(ff_mailbox *mailbox);

/* `niceness` lowers the threads' priority. They start as work first needs them. */
ff_pool *ff_pool_new(unsigned threads, int niceness);
void ff_pool_submit(ff_pool *pool, ff_job *job);
/* Finishes the queued work first. */
void ff_pool_free(ff_pool *pool);
