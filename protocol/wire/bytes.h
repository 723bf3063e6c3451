/* The numbers that frames are made of. Writers return the end of what they wrote; the caller made room. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "frames and stored maps are copied as little-endian");

enum {
  FF_FRAME_STATE = 1,
  FF_FRAME_INPUT = 2,
  FF_FRAME_MAP_PART = 3,
  FF_FRAME_CROWD = 4,
  FF_FRAME_POSE = 5,
  FF_FRAME_FORCE = 6,
  FF_FRAME_TISSUE = 7
};
enum { FF_VARINT_MAX = 5 };

static inline uint8_t *ff_put(uint8_t *out, const void *bytes, size_t size) {
  if (size) __builtin_memcpy(out, bytes, size);
  return out + size;
}

static inline uint8_t *ff_put_varint(uint8_t *out, uint32_t value) {
  for (; value >= 0x80; value >>= 7) *out++ = (uint8_t)(value | 0x80);
  *out++ = (uint8_t)value;
  return out;
}

static inline uint8_t *ff_put_zigzag(uint8_t *out, int32_t value) {
  return ff_put_varint(out, (uint32_t)value << 1 ^ (value < 0 ? UINT32_MAX : 0));
}

static inline uint8_t *ff_put_string(uint8_t *out, const char *text, size_t size) {
  return ff_put(ff_put_varint(out, (uint32_t)size), text, size);
}

/* Reading past the end sets `failed` and yields zeros, so one check at the end is enough. */
typedef struct {
  const uint8_t *at, *end;
  bool failed;
} ff_reader;

static inline ff_reader ff_reader_of(const void *bytes, size_t size) {
  return (ff_reader){bytes, (const uint8_t *)bytes + size, false};
}

/* The next `size` bytes, or NULL. */
static inline const uint8_t *ff_take(ff_reader *reader, uint64_t size) {
  reader->failed |= size > (uint64_t)(reader->end - reader->at);
  if (reader->failed) return NULL;
  reader->at += size;
  return reader->at - size;
}

static inline void ff_get(ff_reader *reader, void *out, size_t size) {
  const uint8_t *bytes = ff_take(reader, size);
  if (bytes)
    __builtin_memcpy(out, bytes, size);
  else
    __builtin_memset(out, 0, size);
}

static inline uint8_t ff_get_byte(ff_reader *reader) {
  const uint8_t *byte = ff_take(reader, 1);
  return byte ? *byte : 0;
}

static inline uint32_t ff_get_varint(ff_reader *reader) {
  uint32_t value = 0;
  for (int shift = 0; shift < 7 * FF_VARINT_MAX; shift += 7) {
    uint8_t byte = ff_get_byte(reader);
    value |= (uint32_t)(byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  reader->failed = true;
  return 0;
}

static inline int32_t ff_get_zigzag(ff_reader *reader) {
  uint32_t value = ff_get_varint(reader);
  return (int32_t)(value >> 1 ^ (value & 1 ? UINT32_MAX : 0));
}
