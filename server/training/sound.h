/* A detector's tone. The model is synthetic: smooth curves with made-up defaults, which can be fitted to
 * measurements of a real detector. */
#pragma once
#include "server/training/drill.h"

/* volume = gain exp(-(distance / reach)^2 - height / fade), and pitch = base + rise volume / gain. */
enum { FF_TONE_TERMS = 5, FF_LEAST_READINGS = 5 };
typedef union {
  struct {
    double gain, reach, fade, base, rise;
  };
  double at[FF_TONE_TERMS];
} ff_tone;

extern const ff_tone FF_DEFAULT_TONES[FF_METALS], FF_LOWEST_TONE, FF_HIGHEST_TONE;

typedef struct {
  double distance, height; /* of the head: level from the target, and above it */
  double volume, pitch;
} ff_reading;

typedef struct {
  int metal; /* -1 in silence */
  double volume, pitch;
  double colour[3];
} ff_signal;

ff_signal ff_signal_at(const ff_tone tones[FF_METALS], const ff_layout *layout, ff_vec3 head);

typedef struct {
  ff_tone tone;
  double volume_error, pitch_error; /* root mean squares */
} ff_tone_fit;

/* Least squares. Readings all at one height keep `fade`. Returns why they cannot be fitted, or NULL. */
const char *ff_fit_tone(const ff_reading *readings, size_t count, double fade, ff_tone_fit *out);
