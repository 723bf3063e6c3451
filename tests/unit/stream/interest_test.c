/* A model client, fed by the real selection and deltas while avatars come, go and move. */
#include <string.h>

#include "server/stream/interest.h"
#include "server/world/occupants.h"
#include "tests/unit/support/testing.h"

enum { SLOTS = 330, NEAREST = 32 };
static const double RANGE = 40;

typedef struct {
  ff_occupant bodies[SLOTS], *slots[SLOTS];
  uint32_t identity[SLOTS], held_identity[SLOTS], heard[SLOTS], arrivals;
  ff_pose held[SLOTS];
  ff_poses poses;
  ff_view view;
  ff_selection chosen;
} simulation;

static void move_everyone(simulation *s, uint64_t *seed, double spread) {
  for (uint32_t slot = 0; slot < SLOTS; slot++) {
    ff_occupant *body = &s->bodies[slot];
    if (slot > 0 && uniform(seed, 0, 1) < 0.002) s->slots[slot] = NULL;
    if (!s->slots[slot] && (slot == 0 || uniform(seed, 0, 1) < 0.3)) {
      *body = (ff_occupant){
          .slot = slot, .visible = true, .body.position = ff_level(uniform3(seed, -spread, spread))};
      s->slots[slot] = body;
      s->identity[slot] = ++s->arrivals;
    }
    if (slot % 7) body->body.position = ff_along(body->body.position, uniform3(seed, -1, 1), spread / 200);
  }
  ff_poses_begin(&s->poses, SLOTS);
  for (uint32_t slot = 0; slot < SLOTS; slot++) {
    ff_vec3 at = s->bodies[slot].body.position;
    ff_pose pose = {.at = {(int32_t)(at.x * 128), (int32_t)(at.y * 128), (int32_t)(at.z * 128)},
                    .rotation = slot % 2 ? s->poses.beat : 0};
    if (s->slots[slot]) ff_poses_set(&s->poses, slot, s->identity[slot], at, pose);
  }
}

static void receive_frame(simulation *s) {
  ff_view_select(&s->view, &s->poses, &(ff_outlook){s->bodies[0].body.position, 0, RANGE, 0}, &s->chosen);
  for (size_t i = 0; i < s->chosen.gone.count; i++) {
    assert_true(s->held_identity[s->chosen.gone.items[i]]);
    s->held_identity[s->chosen.gone.items[i]] = 0;
  }
  for (size_t i = 0; i < s->chosen.fresh.count; i++) {
    uint32_t slot = s->chosen.fresh.items[i];
    assert_true(slot != 0 && !s->held_identity[slot]);
    s->held_identity[slot] = s->identity[slot];
    s->held[slot] = *ff_pose_at(&s->poses, slot, 0);
    s->heard[slot] = s->poses.beat;
    ff_view_take_age(&s->view, &s->poses, slot);
  }
  for (size_t i = 0; i < s->chosen.due.count; i++) {
    uint32_t slot = s->chosen.due.items[i];
    unsigned age = ff_view_take_age(&s->view, &s->poses, slot);
    assert_in_range(age, 1, FF_FRAMES_KEPT - 1);
    const ff_delta *delta = ff_poses_delta(&s->poses, slot, age);
    ff_reader reader = ff_reader_of(delta->bytes, delta->size);
    if (delta->size) s->held[slot] = ff_get_pose_delta(&reader, s->held[slot]);
    assert_true(ff_pose_equal(&s->held[slot], ff_pose_at(&s->poses, slot, 0)));
    s->heard[slot] = s->poses.beat;
  }
  ff_view_spend(&s->view, 60 + 6 * s->chosen.due.count, 500);
}

static void check_promises(const simulation *s, bool spread_out) {
  double distances[SLOTS];
  for (int slot = 1; slot < SLOTS; slot++)
    distances[slot] =
        s->slots[slot] ? ff_distance(s->bodies[slot].body.position, s->bodies[0].body.position) : INFINITY;
  for (int slot = 1; slot < SLOTS; slot++) {
    if (s->held_identity[slot]) {
      assert_true(s->held_identity[slot] == s->identity[slot] && distances[slot] < 1.06 * RANGE);
      assert_true(s->poses.beat - s->heard[slot] < FF_SLOWEST_FRAMES * FF_TICKS_A_FRAME);
    }
    int nearer = 0;
    for (int other = 1; other < SLOTS; other++) nearer += distances[other] < distances[slot] + 1e-4;
    if (spread_out && nearer <= NEAREST && distances[slot] < RANGE)
      assert_int_equal(s->heard[slot], s->poses.beat);
  }
}

TEST(a_client_stays_exact_through_churn_and_stalls) {
  const double spreads[] = {0, 3, 50};
  for (size_t run = 0; run < FF_COUNT(spreads); run++) {
    uint64_t seed = run;
    simulation *s = FF_NEW(simulation);
    for (int frame = 0, stalled = 0; frame < 600; frame++) {
      for (int tick = 0; tick < FF_TICKS_A_FRAME; tick++) move_everyone(s, &seed, spreads[run]);
      if (!stalled && uniform(&seed, 0, 1) < 0.05) stalled = (int)uniform(&seed, 1, 25);
      if (stalled && stalled--) continue;
      receive_frame(s);
      check_promises(s, spreads[run] > 0);
    }
    ff_poses_free(&s->poses);
    ff_view_free(&s->view);
    ff_selection_free(&s->chosen);
    free(s);
  }
}

TEST(every_width_of_scan_gives_the_same_bits) {
  uint64_t seed = 9;
  float columns[4][128];
  for (int i = 0; i < 4 * 128; i++)
    columns[i / 128][i % 128] = (float)uniform(&seed, i < 3 * 128 ? -20 : 0, 20);
  ff_scan_field field = {columns[0], columns[1], columns[2], columns[3], 2};
  ff_scan_viewer viewer = {1, 2, 3, 0.6F, -0.8F, 500, 150, 60};
  ff_scan_word plain[2], wide[2];
  assert_true(ff_scan_with(1, &field, &viewer, plain));
  assert_true(plain[0].near && plain[0].due && plain[0].near != plain[0].in_range);
  for (int lanes = 8; lanes <= 16; lanes *= 2)
    if (ff_scan_with(lanes, &field, &viewer, wide)) assert_memory_equal(wide, plain, sizeof plain);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_client_stays_exact_through_churn_and_stalls),
                                     cmocka_unit_test(every_width_of_scan_gives_the_same_bits)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
