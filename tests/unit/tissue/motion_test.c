/* Whole tissues, small enough for the sanitisers. */
#include "server/tissue/state.h"
#include "tests/unit/support/testing.h"
#include "tests/unit/tissue/bars.h"

static const ff_box BASE = {{{-9, -9, -9}}, {{9, -0.19, 9}}};
static const ff_tissue_frame ADAPTIVE = {1.0 / 60, .adaptive = true, .budget = FF_FAR};

/* Its top is at 0.2. */
static ff_tissue *new_slab(ff_law law, const ff_box *pinned, size_t tetrahedra) {
  ff_tissue_model *model =
      box_model(ff_v3(0.8, 0.4, 0.8), (ff_material){law, 3e4, 0.3, 1000, 0.8}, pinned, tetrahedra);
  ff_tissue *tissue = ff_tissue_new(model, 16);
  ff_tissue_model_release(model);
  return tissue;
}

static ff_tissue_news run_frames(ff_tissue *tissue, ff_tissue_frame frame, int count) {
  ff_tissue_news news = {0};
  for (int i = 0; i < count; i++) {
    ff_tissue_begin_frame(tissue, &frame);
    news = ff_tissue_end_frame(tissue, NULL);
    assert_false(news.blew_up);
  }
  return news;
}

static void press(ff_tissue *tissue, double x) {
  ff_tissue_set_tools(tissue, &(ff_tissue_tool){1, ff_v3(x, 0.23, 0), ff_v3(x, 0.3, 0), 0.08, false}, 1);
}

static double force_on_tool(const ff_tissue *tissue) {
  ff_tissue_feel feels[FF_MOST_HANDS];
  assert_int_equal(ff_tissue_feel_tools(tissue, feels), 1);
  return feels[0].force.y;
}

TEST(the_error_against_closed_forms_falls_level_by_level) {
  const bar bars[] = {{0.6, 0.15, 0.03, 3e5, 0, true}, {0.6, 0.12, 0, 5e6, 0, false}};
  for (size_t i = 0; i < FF_COUNT(bars); i++) {
    ff_tissue_model *model = bar_model(bars[i], 2000);
    double worst = FF_FAR;
    for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
      double error = sag_error_of(model, bars[i], level).worst;
      assert_true(error < worst);
      worst = error;
    }
    assert_near(worst, 0, 0.05);
    ff_tissue_model_release(model);
  }
}

TEST(a_body_that_is_flat_or_inside_out_recovers) {
  for (int trial = 0; trial < 2 * FF_LAWS; trial++) {
    ff_tissue *t = new_slab((ff_law)(trial % FF_LAWS), NULL, 200);
    ff_tissue_frame frame = {1.0 / 60, .level = FF_FINEST};
    run_frames(t, frame, 1);
    for (uint32_t i = 1; i < t->slots.active_end; i++)
      t->slots.moved[i][1] = t->slots.probed[i][1] =
          t->model->rest[t->slots.points[i]][1] * (trial < FF_LAWS ? -1 : -1.8F);
    run_frames(t, frame, 150);
    ff_tissue_view view = ff_tissue_view_new(t->model);
    ff_tissue_show(t, &view);
    assert_near(ff_tissue_volume_in(t->model, &view) / t->model->volume, 1, 1e-3);
    ff_tissue_view_free(&view);
    ff_tissue_free(t);
  }
}

TEST(a_tool_refines_around_it_within_the_budget_and_the_cells_merge_again) {
  ff_tissue *t = new_slab(FF_LAW_NEO_HOOKEAN, &BASE, 13000);
  assert_int_equal(run_frames(t, ADAPTIVE, 3).levels[1].tetrahedra, 0);
  press(t, 0);
  ff_tissue_news news = run_frames(t, ADAPTIVE, 9);
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    assert_in_range(news.levels[level].tetrahedra, 1, t->model->levels[level].tetrahedra * 9 / 10);
    assert_near(news.levels[level].time_step * (1 << level), news.levels[0].time_step, 1e-12);
  }
  assert_true(news.levels[FF_FINEST].ghosts > 0 && news.levels[FF_FINEST].time_step <= 1e-3);

  ff_tissue_frame tight = ADAPTIVE;
  tight.budget = 2e5;
  ff_tissue_news within = run_frames(t, tight, 6);
  assert_in_range(within.levels[FF_FINEST].tetrahedra, 1, news.levels[FF_FINEST].tetrahedra * 2 / 3);
  assert_true(force_on_tool(t) > 0);

  ff_tissue_set_tools(t, NULL, 0);
  assert_int_equal(run_to_rest(t, ADAPTIVE).levels[1].tetrahedra, 0);
  ff_tissue_free(t);
}

TEST(a_tool_that_leaps_from_afar_is_felt_at_once) {
  ff_tissue_model *model =
      box_model(ff_v3(0.2, 0.1, 0.2), (ff_material){FF_LAW_NEO_HOOKEAN, 1000, 0.3, 1000, 0.8}, NULL, 5000);
  ff_tissue *t = ff_tissue_new(model, 16);
  ff_tissue_set_tools(t, &(ff_tissue_tool){1, ff_v3(0, 0.045, 0), ff_v3(0, 2, 0), 0.01, false}, 1);
  run_frames(t, ADAPTIVE, 4);
  assert_true(force_on_tool(t) > 0);
  ff_tissue_free(t);
  ff_tissue_model_release(model);
}

TEST(a_body_comes_to_rest_though_its_budget_wavers) {
  ff_tissue_model *model = bar_model((bar){0.3, 0.15, 0.03, 1e4, 0.3, false}, 8000);
  ff_tissue *t = ff_tissue_new(model, 16);
  ff_tissue_frame frame = {1.0 / 60, ff_v3(0, -GRAVITY, 0), .adaptive = true};
  bool rests = false;
  for (int i = 0; i < 100 && !rests; i++) {
    frame.budget = i / 2 % 2 ? 2.5e5 : 4e5;
    for (int k = 0; k < 3; k++) rests |= run_frames(t, frame, 1).at_rest;
  }
  assert_true(rests);
  ff_tissue_free(t);
  ff_tissue_model_release(model);
}

TEST(a_lump_is_hidden_inside_and_is_felt) {
  double forces[2];
  for (int stiff = 0; stiff < 2; stiff++) {
    ff_tissue *t = new_slab(FF_LAW_NEO_HOOKEAN, &BASE, 5000);
    for (uint64_t seed = 0; seed < 5; seed++) {
      ff_vec3 centre = ff_abs3(ff_tissue_pick_inside(t->model, 0.08, seed));
      assert_true(centre.x <= 0.321 && centre.z <= 0.321 && centre.y > 0.05 && centre.y < 0.12);
    }
    ff_tissue_set_lump(t, ff_v3(0, 0.09, 0), 0.1, stiff ? 10 : 1);
    press(t, 0);
    run_frames(t, ADAPTIVE, 25);
    forces[stiff] = force_on_tool(t);
    ff_tissue_free(t);
  }
  assert_true(forces[1] > 1.25 * forces[0]);
}

TEST(a_blow_up_is_reported_and_a_reset_mends_it) {
  ff_tissue *t = new_slab(FF_LAW_STVK, &BASE, 200);
  ff_tissue_frame frame = {1.0 / 60, .level = FF_FINEST};
  run_frames(t, frame, 1);
  t->slots.speed[t->slots.active_end - 1][0] = NAN;
  assert_true(run_to_rest(t, frame).blew_up);
  ff_tissue_reset(t);
  assert_true(run_to_rest(t, frame).at_rest);
  ff_tissue_free(t);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_error_against_closed_forms_falls_level_by_level),
      cmocka_unit_test(a_body_that_is_flat_or_inside_out_recovers),
      cmocka_unit_test(a_tool_refines_around_it_within_the_budget_and_the_cells_merge_again),
      cmocka_unit_test(a_tool_that_leaps_from_afar_is_felt_at_once),
      cmocka_unit_test(a_body_comes_to_rest_though_its_budget_wavers),
      cmocka_unit_test(a_lump_is_hidden_inside_and_is_felt),
      cmocka_unit_test(a_blow_up_is_reported_and_a_reset_mends_it),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
