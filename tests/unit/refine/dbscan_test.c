#include "server/refine/dbscan.h"
#include "tests/unit/support/testing.h"

enum { POINTS = 300 };
static const double DISTANCE = 0.5;

static ff_vec3 points[POINTS];

static bool are_neighbours(int a, int b) { return ff_distance(points[a], points[b]) <= DISTANCE; }

static void flood(int from, const bool *core, bool *reached) {
  reached[from] = true;
  for (int other = 0; other < POINTS; other++)
    if (core[other] && !reached[other] && are_neighbours(from, other)) flood(other, core, reached);
}

static int check_against_definition(uint32_t min_points, const int32_t *labels) {
  bool core[POINTS], reached[POINTS] = {0};
  for (int i = 0; i < POINTS; i++) {
    uint32_t near = 0;
    for (int other = 0; other < POINTS; other++) near += are_neighbours(i, other);
    core[i] = near >= min_points;
  }
  int clusters = 0;
  for (int i = 0; i < POINTS; i++) {
    bool by_a_core = false, claimed = false;
    for (int other = 0; other < POINTS; other++) {
      if (!core[other] || !are_neighbours(i, other)) continue;
      by_a_core = true;
      claimed |= labels[other] == labels[i];
      if (core[i]) assert_int_equal(labels[other], labels[i]);
    }
    assert_true(by_a_core ? claimed && labels[i] != FF_NOISE : labels[i] == FF_NOISE);
    if (!core[i] || reached[i]) continue;
    flood(i, core, reached);
    clusters++;
  }
  return clusters;
}

TEST(matches_the_definition_on_random_points) {
  for (uint64_t first = 0; first < 30; first++) {
    uint64_t seed = first;
    double spread = uniform(&seed, 1, 4);
    uint32_t min_points = 1 + first % 7;
    for (int i = 0; i < POINTS; i++)
      points[i] = i % 9 == 8 ? points[i - 1] : uniform3(&seed, -spread, spread);
    int32_t labels[POINTS], clusters = ff_dbscan(points, POINTS, DISTANCE, min_points, labels);
    assert_int_equal(clusters, check_against_definition(min_points, labels));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(matches_the_definition_on_random_points)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
