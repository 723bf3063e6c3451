#include "server/cluster/snapshot.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <string.h>
#include <unistd.h>

#include "server/base/files.h"

/* Each part starts with this, so that parts sent twice, or by a former owner, are passed over. */
typedef struct {
  uint64_t id, offset;
} part_head;

static part_head head_at(const ff_snapshot *snapshot, uint64_t offset) {
  return (part_head){htole64(snapshot->id), htole64(offset)};
}

static ff_topic topic_of(const char *world) {
  return ff_topic_of(FF_JOURNAL_STREAM, "footfall.snapshot", world);
}

uint64_t ff_random_mark(void) {
  uint64_t mark;
  randombytes_buf(&mark, sizeof mark);
  return mark | 1;
}

bool ff_fail_for_room(ff_error *error) {
  return FF_FAIL(
      error, 507,
      "The cluster's storage is full, so nothing was changed. Give JetStream more room and try again.");
}

static bool put_part(ff_bus *bus, const ff_topic *topic, const ff_buffer *part, uint64_t *sequence,
                     ff_error *error) {
  uint64_t since = 0;
  do {
    *sequence = FF_AFTER_ANY;
    ff_put_outcome outcome = ff_bus_put(bus, topic, part, sequence);
    if (outcome == FF_PUT_STORED) return true;
    if (outcome == FF_PUT_NO_ROOM) return ff_fail_for_room(error);
  } while (ff_bus_may_retry(&since));
  return ff_bus_fail(error);
}

bool ff_snapshot_upload(ff_bus *bus, const char *world, const char *path, ff_snapshot *snapshot,
                        ff_sequences *parts, ff_error *error) {
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  if (fd < 0) return ff_fail_on_disk(error);
  ff_topic topic = topic_of(world);
  ff_buffer part = {0};
  snapshot->id = ff_random_mark();
  for (snapshot->size = 0;;) {
    part_head head = head_at(snapshot, snapshot->size);
    ff_buffer_clear(&part);
    ff_buffer_add(&part, &head, sizeof head);
    ssize_t got = read(fd, ff_buffer_room(&part, FF_BUS_PART_SIZE), FF_BUS_PART_SIZE);
    if (got < 0) ff_fail_on_disk(error);
    if (got <= 0) break;
    ff_buffer_commit(&part, (size_t)got);
    uint64_t sequence;
    if (!put_part(bus, &topic, &part, &sequence, error)) break;
    FF_PUSH(*parts, sequence);
    snapshot->first = parts->items[0];
    snapshot->size += (uint64_t)got;
  }
  ff_buffer_free(&part);
  close(fd);
  return !error->status;
}

bool ff_snapshot_download(ff_bus *bus, const char *world, const ff_snapshot *snapshot, const char *path,
                          ff_error *error) {
  int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
  if (fd < 0) return ff_fail_on_disk(error);
  ff_topic topic = topic_of(world);
  ff_bus_message part = {.sequence = snapshot->first - 1};
  for (uint64_t size = 0;
       size < snapshot->size && !error->status && ff_bus_next(bus, &topic, &part, error);) {
    part_head head = head_at(snapshot, size);
    if (part.data.size < sizeof head || memcmp(part.data.bytes, &head, sizeof head) != 0) continue;
    if (!ff_write_all(fd, part.data.bytes + sizeof head, part.data.size - sizeof head))
      ff_fail_on_disk(error);
    size += part.data.size - sizeof head;
  }
  ff_buffer_free(&part.data);
  close(fd);
  return !error->status;
}

void ff_snapshot_discard(ff_bus *bus, const char *world, uint64_t before) {
  ff_topic topic = topic_of(world);
  ff_bus_discard(bus, &topic, before);
}
