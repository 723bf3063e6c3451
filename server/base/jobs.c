#include "server/base/jobs.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/base/alloc.h"

struct ff_pool {
  uv_mutex_t lock;
  uv_cond_t changed;
  ff_job_queue jobs;
  unsigned unfinished, started, most;
  int niceness;
  bool stopping;
  uv_thread_t *threads;
};

void ff_queue_push(ff_job_queue *queue, ff_job *job) {
  job->next = NULL;
  *(queue->first ? &queue->last->next : &queue->first) = job;
  queue->last = job;
}

ff_job *ff_queue_pop(ff_job_queue *queue) {
  ff_job *job = queue->first;
  if (job) queue->first = job->next;
  return job;
}

static void deliver(uv_async_t *wake) {
  ff_mailbox *mailbox = FF_CONTAINER(wake, ff_mailbox, wake);
  uv_mutex_lock(&mailbox->lock);
  ff_job_queue arrived = mailbox->jobs;
  mailbox->jobs = (ff_job_queue){0};
  uv_mutex_unlock(&mailbox->lock);
  for (ff_job *job; (job = ff_queue_pop(&arrived));) job->done(job);
}

void ff_mailbox_init(ff_mailbox *mailbox, uv_loop_t *loop) {
  *mailbox = (ff_mailbox){0};
  if (uv_mutex_init(&mailbox->lock) || uv_async_init(loop, &mailbox->wake, deliver)) abort();
}

bool ff_mailbox_post(ff_mailbox *mailbox, ff_job *job) {
  uv_mutex_lock(&mailbox->lock);
  bool open = !mailbox->closed;
  if (open) {
    ff_queue_push(&mailbox->jobs, job);
    uv_async_send(&mailbox->wake);
  }
  uv_mutex_unlock(&mailbox->lock);
  return open;
}

void ff_mailbox_close(ff_mailbox *mailbox) {
  uv_mutex_lock(&mailbox->lock);
  bool was_closed = mailbox->closed;
  mailbox->closed = true;
  uv_mutex_unlock(&mailbox->lock);
  if (was_closed) return;
  deliver(&mailbox->wake);
  uv_close((uv_handle_t *)&mailbox->wake, NULL);
}

static void run_worker(void *argument) {
  ff_pool *pool = argument;
  /* On Linux, priority belongs to a thread. */
  id_t self = (id_t)gettid();
  setpriority(PRIO_PROCESS, self, getpriority(PRIO_PROCESS, self) + pool->niceness);
  uv_mutex_lock(&pool->lock);
  while (pool->jobs.first || !pool->stopping) {
    ff_job *job = ff_queue_pop(&pool->jobs);
    if (!job) {
      uv_cond_wait(&pool->changed, &pool->lock);
      continue;
    }
    uv_mutex_unlock(&pool->lock);
    ff_mailbox *home = job->home;
    job->work(job);
    uv_mutex_lock(&pool->lock);
    pool->unfinished--;
    uv_mutex_unlock(&pool->lock);
    if (home) ff_mailbox_post(home, job);
    uv_mutex_lock(&pool->lock);
  }
  uv_mutex_unlock(&pool->lock);
}

ff_pool *ff_pool_new(unsigned threads, int niceness) {
  ff_pool *pool = FF_NEW(ff_pool);
  *pool = (ff_pool){.most = threads, .niceness = niceness, .threads = ff_alloc(threads, sizeof(uv_thread_t))};
  if (uv_mutex_init(&pool->lock) || uv_cond_init(&pool->changed)) abort();
  return pool;
}

void ff_pool_submit(ff_pool *pool, ff_job *job) {
  uv_mutex_lock(&pool->lock);
  ff_queue_push(&pool->jobs, job);
  if (++pool->unfinished > pool->started && pool->started < pool->most &&
      uv_thread_create(&pool->threads[pool->started], run_worker, pool) == 0)
    pool->started++;
  if (!pool->started) abort();
  uv_mutex_unlock(&pool->lock);
  uv_cond_signal(&pool->changed);
}

void ff_pool_free(ff_pool *pool) {
  uv_mutex_lock(&pool->lock);
  pool->stopping = true;
  uv_mutex_unlock(&pool->lock);
  uv_cond_broadcast(&pool->changed);
  for (unsigned i = 0; i < pool->started; i++) uv_thread_join(&pool->threads[i]);
  uv_cond_destroy(&pool->changed);
  uv_mutex_destroy(&pool->lock);
  free(pool->threads);
  free(pool);
}
