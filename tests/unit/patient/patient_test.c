#include "server/patient/rig.h"
#include "tests/unit/mesher/solids.h"
#include "tests/unit/support/testing.h"

/* A bar 1 m high with a bone filling each end, and a third bone wholly outside a loose part. */
typedef struct {
  solids mesh;
  ff_anatomy_part parts[4];
  ff_anatomy anatomy;
  ff_buffer bytes;
  ff_rig rig;
} bar;

static void end_part(bar *b, int index, int parent, float joint_height) {
  ff_anatomy_part *part = &b->parts[index], before = index ? part[-1] : (ff_anatomy_part){0};
  *part = (ff_anatomy_part){.parent = parent,
                            .joint = {0, joint_height, 0},
                            .first_vertex = before.first_vertex + before.vertex_count,
                            .first_triangle = before.first_triangle + before.triangle_count};
  part->vertex_count = (uint32_t)shell_of(&b->mesh).vertex_count - part->first_vertex;
  part->triangle_count = (uint32_t)shell_of(&b->mesh).triangle_count - part->first_triangle;
}

static int make_bar(void **state) {
  bar *b = *state = FF_NEW(bar);
  add_prism(&b->mesh, ff_v3(0, 0, 0), 0.1, 1, 4, 20);
  add_prism(&b->mesh, ff_v3(0.28, 0, 0), 0.1, 0.2, 4, 1);
  end_part(b, 0, -1, 0);
  add_prism(&b->mesh, ff_v3(0, 0, 0), 0.11, 0.2, 4, 1);
  end_part(b, 1, -1, 0);
  add_prism(&b->mesh, ff_v3(0, 0.8, 0), 0.11, 0.2, 4, 1);
  end_part(b, 2, 0, 0.5F);
  add_prism(&b->mesh, ff_v3(0.5, 0, 0), 0.01, 0.1, 4, 1);
  end_part(b, 3, 0, 0);
  ff_shell all = shell_of(&b->mesh);
  b->anatomy = (ff_anatomy){.kind = FF_ANATOMY_PATIENT,
                            .vertex_count = (uint32_t)all.vertex_count,
                            .positions = all.positions,
                            .part_count = 4,
                            .bone_count = 3,
                            .triangle_count = (uint32_t)all.triangle_count,
                            .parts = b->parts,
                            .bones = b->parts + 1,
                            .triangles = all.indices};
  return !(ff_rig_prepare(&b->anatomy, 5000, (ff_progress){0}, &b->bytes, &(ff_error){0}) &&
           ff_rig_read(&b->rig, &b->anatomy, &b->bytes));
}

static int free_bar(void **state) {
  bar *b = *state;
  free_solids(&b->mesh);
  ff_buffer_free(&b->bytes);
  free(b);
  return 0;
}

static double weight_of(const ff_influence *influence, int bone) {
  double sum = 0;
  for (int k = 0; k < FF_INFLUENCES; k++) sum += influence->bones[k] == bone ? influence->weights[k] : 0;
  return sum;
}

/* Between two plates, Laplace's equation gives a straight line; its tails are cut off. */
static void weights_are_harmonic(void **state) {
  const ff_rig *rig = &((const bar *)*state)->rig;
  double low = 0, high = 1;
  for (uint32_t i = 0; i < rig->head.node_count; i++) {
    double y = ff_rig_node_position(rig, i).y;
    if (rig->nodes[i].label == 1) low = ff_max(low, y);
    if (rig->nodes[i].label == 2) high = ff_min(high, y);
  }
  assert_near(high - low, 0.6, rig->head.spacing.y);
  for (uint32_t i = 0; i < rig->head.node_count; i++) {
    ff_vec3 at = ff_rig_node_position(rig, i);
    if (at.x > 0.15)
      assert_near(weight_of(&rig->node_influences[i], 2), 1, 0);
    else
      assert_near(weight_of(&rig->node_influences[i], 1),
                  ff_clamp(((at.y - low) / (high - low) - 0.02) / 0.96, 0, 1), 0.003);
  }
}

static bool stop_midway(void *last, double share) {
  assert_true(share > *(double *)last);
  return (*(double *)last = share) < 0.1;
}

static void relaxing_keeps_volume_and_can_be_stopped(void **state) {
  const bar *b = *state;
  const ff_quat pose[] = {{.w = 1}, turn_about(ff_v3(0, 0, 1), 100), {.w = 1}};
  float *positions = ff_alloc(b->anatomy.vertex_count, 3 * sizeof(float));
  ff_shell skin = ff_part_shell(&b->anatomy, b->parts);
  double rest = ff_shell_volume(skin, ff_splat(0)), last = 0;
  ff_error error = {0};
  skin.positions = positions;
  ff_rig_skin(&b->rig, pose, positions);
  assert_false(ff_rig_relax(&b->rig, pose, (ff_progress){stop_midway, &last}, positions, &error));
  assert_int_equal(error.status, 503);
  assert_true(ff_rig_relax(&b->rig, pose, (ff_progress){0}, positions, &error));
  assert_near(ff_shell_volume(skin, ff_splat(0)) / rest, 1, 1e-4);
  free(positions);
}

static void damaged_rigs_are_refused_or_harmless(void **state) {
  const bar *b = *state;
  uint64_t seed = 7;
  int refused = 0;
  float *positions = ff_alloc(b->anatomy.vertex_count, 3 * sizeof(float));
  for (int trial = 0; trial < 24; trial++) {
    ff_buffer bytes = {0};
    ff_buffer_add(&bytes, b->bytes.bytes, b->bytes.size);
    for (int i = 0; i < 2; i++)
      bytes.bytes[(size_t)uniform(&seed, 0, (double)bytes.size)] ^= (char)(1 << trial % 7);
    ff_rig rig;
    const ff_quat pose[] = {{.w = 1}, turn_about(ff_v3(1, 0, 0), 8 * trial), {.w = 1}};
    if (!ff_rig_read(&rig, &b->anatomy, &bytes)) {
      refused++;
    } else {
      ff_rig_skin(&rig, pose, positions);
      ff_rig_relax(&rig, pose, (ff_progress){0}, positions, &(ff_error){0});
      for (size_t i = 0; i < 3 * (size_t)b->anatomy.vertex_count; i++) assert_true(isfinite(positions[i]));
    }
    ff_buffer_free(&bytes);
  }
  assert_in_range(refused, 12, 23);
  free(positions);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(weights_are_harmonic),
                                     cmocka_unit_test(relaxing_keeps_volume_and_can_be_stopped),
                                     cmocka_unit_test(damaged_rigs_are_refused_or_harmless)};
  return cmocka_run_group_tests(tests, make_bar, free_bar);
}
