#include "protocol/wire/input.h"

#include "protocol/geometry/vec.h"

enum { RUN = 1, JUMP = 2 };
static const double MOVE_UNITS = 32767, YAW_UNITS = 65536 / (2 * FF_PI);

typedef struct {
  uint32_t seq;
  int16_t x, z;
  uint16_t yaw;
  uint8_t flags, ticks;
} record;
_Static_assert(sizeof(record) == FF_INPUT_RECORD_SIZE, "the record is copied as it is");

static int32_t nearest(double value) { return (int32_t)__builtin_floor(value + 0.5); }

uint8_t *ff_put_input(uint8_t *out, const ff_input *input) {
  record packed = {input->seq,
                   (int16_t)nearest(input->x * MOVE_UNITS),
                   (int16_t)nearest(input->z * MOVE_UNITS),
                   (uint16_t)nearest(input->yaw * YAW_UNITS),
                   (uint8_t)((input->run ? RUN : 0) | (input->jump ? JUMP : 0)),
                   input->ticks};
  return ff_put(out, &packed, sizeof packed);
}

ff_input ff_get_input(ff_reader *reader) {
  record packed;
  ff_get(reader, &packed, sizeof packed);
  return (ff_input){packed.seq,         packed.x / MOVE_UNITS, packed.z / MOVE_UNITS, packed.yaw / YAW_UNITS,
                    packed.flags & RUN, packed.flags & JUMP,   packed.ticks};
}
