/* The walking model's parameters. */
#pragma once

/* Those that are fitted to measured crowds. */
typedef struct {
  float free_speed; /* m/s: the mean, where a crowd gives none */
  float crowding;   /* people/m² ahead at which the usual walker's speed is halved */
  float lane_width; /* m to each side within which those ahead are counted */
  float oncoming;   /* how much one coming the other way counts for */
  float alpha;      /* the cost of changing speed, against 1 - alpha for turning */
} ff_crowd_model;
