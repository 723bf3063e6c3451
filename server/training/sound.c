#include "server/training/sound.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_fit.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>
#include <stdlib.h>

#include "server/base/alloc.h"

const ff_tone FF_DEFAULT_TONES[FF_METALS] = {
    {{1.6, 0.11, 0.16, 700, 900}}, {{0.9, 0.075, 0.12, 480, 600}}, {{0.7, 0.055, 0.1, 260, 260}}};
const ff_tone FF_LOWEST_TONE = {{0.001, 0.001, 0.001, -20000, -1e6}},
              FF_HIGHEST_TONE = {{100, 10, 100, 20000, 1e6}};

static const double AUDIBLE = 0.02, LOWEST_PITCH = 20, HIGHEST_PITCH = 20000;
enum { MOST_ITERATIONS = 200 };

static double strength(const ff_tone *tone, double distance, double height) {
  return exp(-distance * distance / (tone->reach * tone->reach) - height / tone->fade);
}

static double volume_of(const ff_tone *tone, double strength) { return fmin(tone->gain * strength, 1); }

/* Yellow at the halo's edge for mines, turning to red or violet over them; clutter goes from pale to blue. */
static void paint(ff_signal *signal, double nearness) {
  static const ff_vec3 EDGES[] = {{{225, 255, 20}}, {{225, 255, 20}}, {{190, 235, 235}}};
  static const ff_vec3 CENTRES[] = {{{225, 0, 20}}, {{200, 0, 210}}, {{20, 90, 235}}};
  ff_vec3 colour = ff_lerp(EDGES[signal->metal], CENTRES[signal->metal], nearness);
  for (int i = 0; i < 3; i++) signal->colour[i] = round(colour.at[i]);
}

ff_signal ff_signal_at(const ff_tone tones[FF_METALS], const ff_layout *layout, ff_vec3 head) {
  ff_signal signal = {.metal = -1};
  for (size_t i = 0; i < layout->count; i++) {
    const ff_target *target = &layout->items[i];
    if (target->kind >= FF_METALS) continue;
    int metal = (int)target->kind;
    const ff_tone *tone = &tones[metal];
    ff_vec3 offset = ff_sub(head, target->position);
    double distance = ff_length(ff_level(offset)), heard = strength(tone, distance, fabs(offset.y));
    double volume = round(volume_of(tone, heard) * 100) / 100;
    bool drowned =
        signal.metal >= 0 && (metal == signal.metal ? volume <= signal.volume : metal > signal.metal);
    if (volume < AUDIBLE || drowned) continue;
    signal = (ff_signal){
        metal, volume, round(ff_clamp(tone->base + tone->rise * heard, LOWEST_PITCH, HIGHEST_PITCH)), {0}};
    paint(&signal, fmax(0, 1 - distance / (2 * tone->reach)));
  }
  return signal;
}

__attribute__((constructor)) static void return_gsl_errors(void) { gsl_set_error_handler_off(); }

typedef struct {
  const ff_reading *readings;
  size_t count;
  double fade;
} fitting;

/* The unknowns are logarithms, which keeps each positive. */
static ff_tone tone_of(const fitting *f, const gsl_vector *logs) {
  return (ff_tone){.gain = exp(gsl_vector_get(logs, 0)),
                   .reach = exp(gsl_vector_get(logs, 1)),
                   .fade = logs->size > 2 ? exp(gsl_vector_get(logs, 2)) : f->fade};
}

static int volume_errors(const gsl_vector *logs, void *context, gsl_vector *errors) {
  const fitting *f = context;
  ff_tone tone = tone_of(f, logs);
  for (size_t i = 0; i < f->count; i++) {
    const ff_reading *r = &f->readings[i];
    /* A reading at full volume says only that the tone was at least that loud. */
    double modelled = tone.gain * strength(&tone, r->distance, r->height);
    gsl_vector_set(errors, i, (r->volume >= 1 ? fmin(modelled, 1) : modelled) - r->volume);
  }
  return GSL_SUCCESS;
}

static ff_tone fit_volume(fitting *f, const double *guess, size_t unknowns) {
  gsl_multifit_nlinear_parameters parameters = gsl_multifit_nlinear_default_parameters();
  gsl_multifit_nlinear_fdf problem = {.f = volume_errors, .n = f->count, .p = unknowns, .params = f};
  gsl_multifit_nlinear_workspace *solver =
      gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &parameters, f->count, unknowns);
  gsl_vector_const_view start = gsl_vector_const_view_array(guess, unknowns);
  int stopped_by;
  gsl_multifit_nlinear_init(&start.vector, &problem, solver);
  gsl_multifit_nlinear_driver(MOST_ITERATIONS, 1e-10, 1e-12, 0, NULL, NULL, &stopped_by, solver);
  ff_tone tone = tone_of(f, gsl_multifit_nlinear_position(solver));
  gsl_multifit_nlinear_free(solver);
  return tone;
}

/* Silence has no pitch, so each reading counts by its volume. */
static void fit_pitch(const fitting *f, ff_tone_fit *out) {
  ff_tone *tone = &out->tone;
  double *strengths = ff_alloc(f->count, sizeof *strengths), unused[3], squares, loudness = 0, misses = 0;
  for (size_t i = 0; i < f->count; i++) {
    strengths[i] = strength(tone, f->readings[i].distance, f->readings[i].height);
    misses += pow(volume_of(tone, strengths[i]) - f->readings[i].volume, 2);
    loudness += f->readings[i].volume;
  }
  size_t stride = sizeof(ff_reading) / sizeof(double);
  gsl_fit_wlinear(strengths, 1, &f->readings->volume, stride, &f->readings->pitch, stride, f->count,
                  &tone->base, &tone->rise, unused, unused + 1, unused + 2, &squares);
  out->volume_error = sqrt(misses / (double)f->count);
  out->pitch_error = sqrt(squares / loudness);
  free(strengths);
}

const char *ff_fit_tone(const ff_reading *readings, size_t count, double fade, ff_tone_fit *out) {
  ff_box heard = ff_box_empty();
  for (size_t i = 0; i < count; i++)
    if (readings[i].volume > 0)
      heard = ff_box_with(heard, ff_v3(readings[i].distance, readings[i].height, readings[i].volume));
  if (count < FF_LEAST_READINGS) return "there are fewer than 5";
  if (!(heard.max.x > heard.min.x)) return "the tone must be heard at two distances or more";

  fitting f = {readings, count, fade};
  double guess[] = {log(heard.max.z), log(heard.max.x / 2), log(fmax(heard.max.y, FF_LOWEST_TONE.fade))};
  out->tone = fit_volume(&f, guess, heard.max.y > heard.min.y ? 3 : 2);
  out->tone.fade = fmin(out->tone.fade, FF_HIGHEST_TONE.fade);
  fit_pitch(&f, out);
  for (int i = 0; i < FF_TONE_TERMS; i++)
    if (!(out->tone.at[i] >= FF_LOWEST_TONE.at[i] && out->tone.at[i] <= FF_HIGHEST_TONE.at[i]))
      return "the volume must fall with distance, and lengths be in metres";
  return NULL;
}
