/* The pedestrians in a JSON client's states. The nearest are told at every step, whatever it costs, and the
 * rest of those it follows take turns within its byte budget. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/stream/crowds/feed.h"

enum { NEAREST = 32, FOLLOWED = 256, FRAMES_A_SECOND = FF_TICK_RATE / FF_TICKS_A_FRAME };
/* Choosing looks at everyone, so in a larger crowd it is done less often: a tick later for each of these. */
enum { PEDESTRIANS_A_TICK = 256 };
/* One who is followed counts as nearer, so that those at the edge do not come and go. */
static const float LOYALTY = 0.8F;

static uint64_t key_of(const ff_walker *walker) {
  return (uint64_t)walker->person.crowd << 32 | walker->person.index;
}

static void list_gone(ff_audience *audience, const ff_nearby_pedestrian *nearby) {
  if (nearby->is_told)
    ff_json_string(&audience->gone, NULL,
                   ff_pedestrian_id((uint32_t)(nearby->key >> 32), (uint32_t)nearby->key).text);
}

static int by_key(const void *key, const void *walker) {
  uint64_t wanted = *(const uint64_t *)key, found = key_of(walker);
  return (wanted > found) - (wanted < found);
}

/* Finds each in the new roster, or tells that it has gone. */
static void find_again(ff_session *session, ff_crowd_feed *feed) {
  const ff_world_crowds *crowds = session->world->crowds;
  size_t kept = 0;
  for (size_t i = 0; i < feed->nearby.count; i++) {
    ff_nearby_pedestrian nearby = feed->nearby.items[i];
    const ff_walker *walker =
        bsearch(&nearby.key, crowds->roster.items, crowds->roster.count, sizeof *walker, by_key);
    if (!walker || walker->has_arrived || feed->declines_entities) {
      list_gone(ff_audience_of(session), &nearby);
      continue;
    }
    nearby.place = (uint32_t)(walker - crowds->roster.items);
    feed->nearby.items[kept++] = nearby;
  }
  feed->nearby.count = kept;
  feed->revision = crowds->revision;
}

static float distance_of_rank(const float *squared, float *spare, size_t count, size_t rank) {
  if (count <= rank) return INFINITY;
  memcpy(spare, squared, count * sizeof *spare);
  return ff_nth_smallest(spare, (int)count, (int)rank - 1);
}

static void choose(ff_session *session, ff_crowd_feed *feed) {
  const ff_world_crowds *crowds = session->world->crowds;
  ff_audience *audience = ff_audience_of(session);
  size_t count = crowds->roster.count, old = 0, nearest = 0;
  FF_RESERVE(audience->selection.distances, 2 * count + 1);
  float *squared = audience->selection.distances.items, range = (float)session->world->options->view_range;
  for (size_t i = 0; i < count; i++) {
    ff_vec3 offset = ff_sub(crowds->roster.items[i].person.position, session->occupant->body.position);
    squared[i] = crowds->roster.items[i].has_arrived ? INFINITY : (float)ff_dot(offset, offset);
  }
  float near = distance_of_rank(squared, squared + count, count, NEAREST);
  for (size_t i = 0; i < feed->nearby.count; i++)
    if (squared[feed->nearby.items[i].place] > near)
      squared[feed->nearby.items[i].place] =
          fmaxf(squared[feed->nearby.items[i].place] * LOYALTY, nextafterf(near, INFINITY));
  float far = fminf(distance_of_rank(squared, squared + count, count, FOLLOWED), range * range);

  ff_nearby_pedestrians chosen = {0};
  for (uint32_t place = 0; place < count; place++) {
    bool was_followed = old < feed->nearby.count && feed->nearby.items[old].place == place;
    ff_nearby_pedestrian nearby =
        was_followed ? feed->nearby.items[old++] : (ff_nearby_pedestrian){.place = place};
    if (squared[place] > far || chosen.count == FOLLOWED + NEAREST) {
      list_gone(audience, &nearby);
      continue;
    }
    nearby.key = key_of(&crowds->roster.items[place]);
    nearby.is_nearest = squared[place] <= near && nearest++ < NEAREST;
    FF_PUSH(chosen, nearby);
  }
  free(feed->nearby.items);
  feed->nearby = chosen;
  feed->chosen_at = audience->avatars.beat;
}

static void tell_if_moved(ff_session *session, ff_nearby_pedestrian *nearby) {
  const ff_pedestrian *person = &session->world->crowds->roster.items[nearby->place].person;
  if (nearby->is_told && ff_distance(ff_load(nearby->told_at), person->position) < 0.002) return;
  nearby->is_told = true;
  for (int axis = 0; axis < 3; axis++) nearby->told_at[axis] = (float)person->position.at[axis];
  ff_buffer *out = &ff_audience_of(session)->entities;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "id", ff_pedestrian_id(person->crowd, person->index).text);
  ff_json_string(out, "kind", "pedestrian");
  ff_json_string(out, "crowd", ff_id_with('c', person->crowd).text);
  ff_write_thousandths(out, "position", person->position.at, 3);
  ff_json_number(out, "yaw", round(ff_pedestrian_yaw(person) * 100) / 100);
  ff_json_close(out, '}');
}

void ff_list_pedestrians(ff_session *session) {
  const ff_world_crowds *crowds = session->world->crowds;
  if (!crowds || (!crowds->roster.count && !session->crowds)) return;
  ff_crowd_feed *feed = ff_crowd_feed_of(session);
  ff_audience *audience = ff_audience_of(session);
  if (feed->revision != crowds->revision || feed->declines_entities) find_again(session, feed);
  if (feed->declines_entities) return;
  size_t interval = FF_CROWD_TICKS + crowds->roster.count / PEDESTRIANS_A_TICK;
  if (!feed->chosen_at || audience->avatars.beat - feed->chosen_at >= interval) choose(session, feed);

  for (size_t i = 0; i < feed->nearby.count; i++)
    if (feed->nearby.items[i].is_nearest) tell_if_moved(session, &feed->nearby.items[i]);
  size_t limit = audience->entities.size + session->world->options->client_budget / FRAMES_A_SECOND;
  for (size_t tried = 0; tried < feed->nearby.count && audience->entities.size < limit; tried++)
    tell_if_moved(session, &feed->nearby.items[feed->next_turn++ % feed->nearby.count]);
}
