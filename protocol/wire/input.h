/* An input frame is the byte FF_FRAME_INPUT and one or more of these records. */
#pragma once
#include "protocol/wire/bytes.h"

enum { FF_INPUT_RECORD_SIZE = 12 };

typedef struct {
  uint32_t seq;
  double x, z; /* each within ±1 */
  double yaw;  /* radians, within a few turns of 0 */
  bool run, jump;
  uint8_t ticks; /* how long it lasts; 0 holds it until the next */
} ff_input;

uint8_t *ff_put_input(uint8_t *out, const ff_input *input);
ff_input ff_get_input(ff_reader *reader);
