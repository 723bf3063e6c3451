/* Keeps a client's objects up to date: first all of them, then what the journal says has changed. */
#include <string.h>

#include "server/stream/session.h"

enum { OBJECTS_A_FRAME = 512, BYTES_A_FRAME = 256 << 10 };

static bool has_room(const ff_audience *audience) {
  return audience->sent_objects.count < OBJECTS_A_FRAME && audience->entities.size < BYTES_A_FRAME;
}

static void add_object(ff_audience *audience, const ff_object *object) {
  ff_json_open(&audience->entities, NULL, '{');
  ff_json_string(&audience->entities, "kind", "object");
  ff_object_write_members(&audience->entities, object);
  ff_json_close(&audience->entities, '}');
  FF_PUSH(audience->sent_objects, object);
}

void ff_feed_objects(ff_session *session) {
  ff_audience *audience = ff_audience_of(session);
  ff_object_feed *feed = &session->objects;
  const ff_scene *scene = &session->world->scene;
  audience->sent_objects.count = 0;

  for (; feed->next_change < audience->first_change + audience->changes.count && has_room(audience);
       feed->next_change++) {
    ff_object_change change = audience->changes.items[feed->next_change - audience->first_change];
    if (change.object > feed->listed) continue;
    const ff_object *object = ff_scene_find(scene, change.object);
    if (change.removed)
      ff_json_string(&audience->gone, NULL, ff_object_id_of(change.object).text);
    else if (object && object->news == change.news)
      add_object(audience, object);
  }
  if (feed->listed == session->world->last_object) return;
  size_t at = ff_scene_seek(scene, feed->listed + 1);
  for (; at < scene->objects.count && has_room(audience); at++)
    add_object(audience, scene->objects.items[at]);
  feed->listed =
      at < scene->objects.count ? scene->objects.items[at]->spec.number - 1 : session->world->last_object;
}

void ff_forget_read_changes(ff_audience *audience) {
  if (!audience->changes.count) return;
  size_t read = audience->changes.count;
  for (size_t i = 0; i < audience->sessions.count; i++) {
    const ff_session *session = audience->sessions.items[i];
    if (session->welcomed && session->objects.next_change - audience->first_change < read)
      read = session->objects.next_change - audience->first_change;
  }
  audience->first_change += read;
  audience->changes.count -= read;
  if (read)
    memmove(audience->changes.items, audience->changes.items + read,
            audience->changes.count * sizeof(ff_object_change));
}
