/* The walking model's parameters. */
#pragma once

/* Those that are fitted to measured crowds. */
typedef struct {
  float free_speed;  /* m/s: the mean, where a crowd gives none */
  float crowding;    /* people/m² ahead at which the usual walker is halfway to queueing */
  float lane_width;  /* m to each side within which those ahead are counted */
  float queue_share; /* of the free speed, left in the thickest crowd */
  float tightness;   /* how much more crowded a 0.5 m passage feels */
  float wariness;    /* the share of speed given up among people coming the other way */
  float alpha;       /* the cost of changing speed, against 1 - alpha for turning */
} ff_crowd_model;
