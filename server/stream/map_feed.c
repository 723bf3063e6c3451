/* Keeps a client's maps up to date: `map` messages for everyone, and patches for binary clients. Patches go
 * in parts, a few each frame, so that a large map never holds up the state behind it. */
#include <stdlib.h>
#include <string.h>

#include "server/stream/session.h"

enum { PART_SIZE = 16384, PARTS_A_FRAME = 16, LAST_PART = 1, STATUSES_A_FRAME = 16 };

static void send_status(ff_session *session, const ff_object *object) {
  ff_buffer *message = &ff_audience_of(session)->message;
  ff_message_begin(message, "map");
  ff_map_status_write(message, session->world, object);
  ff_session_send(session, message);
}

/* Lines the feeds up with the world's assets, which keep their order as they come and go. */
static void match_assets(ff_map_feed *feed, const ff_assets *assets) {
  size_t kept = 0;
  for (size_t i = 0; i < feed->assets.count && kept < assets->count; i++)
    if (strcmp(feed->assets.items[i].asset.text, assets->items[kept]->id.text) == 0)
      feed->assets.items[kept++] = feed->assets.items[i];
  for (feed->assets.count = kept; kept < assets->count; kept++)
    FF_PUSH(feed->assets,
            (ff_asset_feed){.asset = assets->items[kept]->id, .revision = assets->items[kept]->revision});
}

/* An asset may have thousands of copies, so a round of messages takes as many frames as it needs. Returns
 * whether the client is up to date. */
static bool send_statuses(ff_session *session, const ff_asset *asset, ff_asset_feed *held) {
  if (!held->next_object && held->revision == asset->revision) return true;
  if (!held->next_object) held->revision = asset->revision;
  const ff_scene *scene = &session->world->scene;
  size_t at = ff_scene_seek(scene, held->next_object);
  for (int sent = 0; at < scene->objects.count && sent < STATUSES_A_FRAME; at++) {
    const ff_object *object = scene->objects.items[at];
    if (object->spec.asset != asset || !ff_is_learned(&object->spec) ||
        object->spec.number > session->objects.listed)
      continue;
    send_status(session, object);
    sent++;
  }
  held->next_object = at < scene->objects.count ? scene->objects.items[at]->spec.number : 0;
  return !held->next_object && held->revision == asset->revision;
}

/* `name` is the asset's id, or a patient's own. Exact maps are sent whole. */
static ff_transfer *transfer_of(ff_audience *audience, const ff_asset *asset, const char *name,
                                const ff_versioned_map *map, ff_map_mark from) {
  bool exact = map != &asset->learned;
  uint32_t from_version = exact ? map->version : from.version;
  for (size_t i = 0; i < audience->transfers.count; i++) {
    ff_transfer *shared = audience->transfers.items[i];
    if (shared->exact == exact && shared->from_version == from_version &&
        strcmp(shared->asset.text, asset->id.text) == 0)
      return shared;
  }
  ff_transfer *made = FF_NEW(ff_transfer);
  *made = (ff_transfer){
      .asset = asset->id, .exact = exact, .from_version = from_version, .to = ff_versioned_map_mark(map)};
  uint8_t head[1 + FF_VARINT_MAX + FF_ID_SIZE + sizeof(ff_object_id)] = {exact};
  ff_buffer_add(&made->bytes, head, (size_t)(ff_put_string(head + 1, name, strlen(name)) - head));
  ff_versioned_map_diff(map, from, &made->bytes);
  FF_PUSH(audience->transfers, made);
  return made;
}

/* A patient's map is its posed skin. Its asset learns nothing, so `learned` marks the newest one sent. */
static ff_transfer *next_of_patients(ff_session *session, const ff_asset *asset, ff_asset_feed *held) {
  const ff_scene *scene = &session->world->scene;
  const ff_object *next = NULL;
  for (size_t i = 0; i < scene->patients.count; i++) {
    const ff_object *object = scene->patients.items[i];
    if (object->spec.asset == asset && ff_is_exact(&object->spec) &&
        object->map_version > held->learned.version && (!next || object->map_version < next->map_version))
      next = object;
  }
  if (!next) return NULL;
  held->learned.version = next->map_version;
  return transfer_of(ff_audience_of(session), asset, ff_object_id_of(next->spec.number).text,
                     &(ff_versioned_map){.map = *next->solid.map, .version = next->map_version},
                     (ff_map_mark){0});
}

static ff_transfer *next_of_model(ff_session *session, const ff_asset *asset, ff_asset_feed *held) {
  ff_audience *audience = ff_audience_of(session);
  if (asset->exact_uses && !held->has_exact) {
    held->has_exact = true;
    return transfer_of(audience, asset, asset->id.text,
                       &(ff_versioned_map){.map = asset->exact, .version = 1}, (ff_map_mark){0});
  }
  if (!asset->learned_uses || held->learned.version == asset->learned.version) return NULL;
  ff_transfer *transfer = transfer_of(audience, asset, asset->id.text, &asset->learned, held->learned);
  held->learned = transfer->to;
  return transfer;
}

/* Assets take turns, so that one whose map keeps changing cannot starve the others. */
static bool start_transfer(ff_session *session) {
  ff_map_feed *feed = &session->maps;
  for (size_t tried = 0; tried < feed->assets.count; tried++) {
    size_t index = feed->next_asset++ % feed->assets.count;
    const ff_asset *asset = session->world->assets.items[index];
    feed->transfer =
        (asset->patient ? next_of_patients : next_of_model)(session, asset, &feed->assets.items[index]);
    if (!feed->transfer) continue;
    feed->transfer->readers++;
    feed->transferred = 0;
    return true;
  }
  return false;
}

static void end_transfer(ff_session *session) {
  ff_audience *audience = ff_audience_of(session);
  ff_transfer *transfer = session->maps.transfer;
  session->maps.transfer = NULL;
  if (!transfer || --transfer->readers) return;
  size_t at = 0;
  while (audience->transfers.items[at] != transfer) at++;
  audience->transfers.items[at] = audience->transfers.items[--audience->transfers.count];
  ff_buffer_free(&transfer->bytes);
  free(transfer);
}

static void send_part(ff_session *session) {
  ff_map_feed *feed = &session->maps;
  const ff_buffer *whole = &feed->transfer->bytes;
  size_t left = whole->size - feed->transferred, size = left < PART_SIZE ? left : PART_SIZE;
  uint8_t part[2 + PART_SIZE];
  part[0] = FF_FRAME_MAP_PART;
  part[1] = size == left ? LAST_PART : 0;
  memcpy(part + 2, whole->bytes + feed->transferred, size);
  ff_ws_send(session->socket, part, 2 + size, true);
  feed->transferred += size;
  if (size == left) end_transfer(session);
}

/* Returns whether the client has every map. */
static bool send_parts(ff_session *session) {
  for (int sent = 0; sent < PARTS_A_FRAME && !ff_ws_backlog(session->socket); sent++) {
    if (!session->maps.transfer && !start_transfer(session)) return true;
    send_part(session);
  }
  return false;
}

bool ff_maps_are_due(const ff_session *session) {
  return session->wants_maps && (session->maps.revision != session->world->maps_revision ||
                                 ff_audience_of(session)->sent_objects.count);
}

void ff_feed_maps(ff_session *session) {
  const ff_world *world = session->world;
  const ff_audience *audience = ff_audience_of(session);
  ff_map_feed *feed = &session->maps;

  for (size_t i = 0; i < audience->sent_objects.count; i++)
    if (ff_is_learned(&audience->sent_objects.items[i]->spec))
      send_status(session, audience->sent_objects.items[i]);
  if (feed->revision == world->maps_revision) return;

  match_assets(feed, &world->assets);
  bool is_current = !session->binary || send_parts(session);
  for (size_t i = 0; i < world->assets.count; i++)
    is_current &= send_statuses(session, world->assets.items[i], &feed->assets.items[i]);
  if (is_current) feed->revision = world->maps_revision;
}

void ff_map_feed_free(ff_session *session) {
  end_transfer(session);
  free(session->maps.assets.items);
}
