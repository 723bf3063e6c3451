#include "server/import/child/images.h"

#include <limits.h>
#include <stb_image.h>
#include <stb_image_write.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/upload/text.h"

enum { MAX_SIDE = 16384 }; /* what WebGL takes */

typedef struct {
  unsigned char *rgba; /* NULL if it could not be decoded */
  int width, height, channels;
} pixels;

static bool measure(ff_bytes file, pixels *image) {
  return file.size > 0 && file.size <= INT_MAX &&
         stbi_info_from_memory((const stbi_uc *)file.bytes, (int)file.size, &image->width, &image->height,
                               &image->channels) &&
         image->width != 0 && image->height != 0 && image->width <= MAX_SIDE &&
         abs(image->height) <= MAX_SIDE;
}

static pixels decode(ff_bytes file) {
  pixels image = {0};
  if (measure(file, &image))
    image.rgba = stbi_load_from_memory((const stbi_uc *)file.bytes, (int)file.size, &image.width,
                                       &image.height, &image.channels, 4);
  return image;
}

static void add_bytes(void *buffer, void *bytes, int size) { ff_buffer_add(buffer, bytes, (size_t)size); }

ff_bytes ff_encode_png(const unsigned char *rgba, int width, int height) {
  ff_buffer png = {0};
  stbi_write_force_png_filter = 4; /* Paeth; trying all five on every row takes twice as long */
  stbi_write_png_to_func(add_bytes, &png, width, height, 4, rgba, width * 4);
  return ff_bytes_of(png);
}

static bool has_mark(ff_bytes file, size_t offset, const char *mark) {
  return file.size > offset + strlen(mark) && memcmp(file.bytes + offset, mark, strlen(mark)) == 0;
}

/* FF_IMAGE_TYPES for any other. */
static ff_image_type type_of(ff_bytes file) {
  if (has_mark(file, 0, "\x89PNG\r\n") && measure(file, &(pixels){0})) return FF_PNG;
  if (has_mark(file, 0, "\xff\xd8\xff")) return FF_JPEG;
  if (has_mark(file, 8, "WEBP")) return FF_WEBP;
  if (has_mark(file, 4, "ftypavi")) return FF_AVIF;
  return has_mark(file, 1, "KTX 20") ? FF_KTX2 : FF_IMAGE_TYPES;
}

static bool is_readable(ff_bytes file) {
  return type_of(file) != FF_IMAGE_TYPES || measure(file, &(pixels){0});
}

static FF_LIST(char *) missing;

static void note_missing(const char *name) {
  for (size_t i = 0; i < missing.count; i++)
    if (strcmp(missing.items[i], name) == 0) return;
  FF_PUSH(missing, ff_strdup(name));
}

void ff_warn_of_missing_images(void) {
  if (missing.count == 1)
    ff_warn("The texture \"%.150s\" is missing. To keep it, upload a ZIP of the model with its textures.",
            missing.items[0]);
  if (missing.count <= 1) return;
  ff_buffer names = {0};
  size_t listed = 0;
  for (; listed < missing.count && names.size < 200; listed++)
    ff_buffer_printf(&names, "%s\"%.150s\"", listed ? ", " : "", missing.items[listed]);
  ff_warn("%zu textures are missing: %s%s. To keep them, upload a ZIP of the model with its textures.",
          missing.count, names.bytes, listed < missing.count ? " and more" : "");
  ff_buffer_free(&names);
}

ff_bytes ff_find_image(const ff_upload *upload, const char *reference) {
  static const char *const extensions[] = {"png", "jpg", "jpeg", "tga", "bmp", "webp"};
  ff_entry *entry = ff_upload_find(upload, reference);
  /* Textures are often converted after the model was saved. */
  for (size_t i = 0; i < FF_COUNT(extensions) && !(entry && is_readable(ff_entry_read(entry))); i++) {
    ff_entry *converted = ff_upload_find_as(upload, reference, extensions[i]);
    if (converted) entry = converted;
  }
  if (entry) return ff_entry_read(entry);
  char *decoded = ff_percent_decoded(reference);
  note_missing(ff_base_name(decoded));
  free(decoded);
  return (ff_bytes){0};
}

size_t ff_add_image(ff_scene *scene, ff_bytes file, const char *name) {
  static FF_LIST(ff_bytes) sources; /* of the scene's images, so that each is converted and stored once */
  if (!file.bytes) return FF_NO_IMAGE;
  for (size_t i = 0; i < sources.count; i++)
    if (sources.items[i].size == file.size &&
        (sources.items[i].bytes == file.bytes || memcmp(sources.items[i].bytes, file.bytes, file.size) == 0))
      return i;
  ff_image image = {file, type_of(file)};
  if (image.type == FF_IMAGE_TYPES) {
    pixels decoded = decode(file);
    image = (ff_image){.type = FF_PNG};
    if (decoded.rgba) image.file = ff_encode_png(decoded.rgba, decoded.width, decoded.height);
    stbi_image_free(decoded.rgba);
  }
  if (!image.file.size) {
    ff_warn_of_loss("The texture \"%.150s\" is damaged, too large or in a format that browsers cannot draw. "
                    "To keep it, save it as PNG or JPEG.",
                    ff_base_name(name));
    return FF_NO_IMAGE;
  }
  FF_PUSH(sources, file);
  FF_PUSH(scene->images, image);
  return scene->images.count - 1;
}

static ff_alpha classify_alpha(ff_bytes png) {
  enum { COLOUR_TYPE_OFFSET = 25, HAS_ALPHA = 4 };
  if (!(png.bytes[COLOUR_TYPE_OFFSET] & HAS_ALPHA) && !ff_find(ff_head(png, 65536), "tRNS")) return FF_OPAQUE;
  pixels image = decode(png);
  size_t count = image.rgba ? (size_t)image.width * (size_t)image.height : 0, clear = 0, between = 0;
  for (size_t i = 0; i < count; i++) {
    unsigned alpha = image.rgba[4 * i + 3];
    clear += alpha < 16;
    between += alpha >= 16 && alpha < 240;
  }
  stbi_image_free(image.rgba);
  /* An alpha channel that is empty throughout was never meant. */
  if (clear == count || clear + between == 0) return FF_OPAQUE;
  return between > clear || between > count - clear - between ? FF_TRANSLUCENT : FF_CUT_OUT;
}

ff_alpha ff_image_alpha(const ff_scene *scene, size_t image) {
  static FF_LIST(int) known; /* many materials share one atlas */
  while (known.count <= image) FF_PUSH(known, -1);
  const ff_image *stored = &scene->images.items[image];
  if (known.items[image] < 0)
    known.items[image] = stored->type == FF_PNG ? classify_alpha(stored->file) : FF_OPAQUE;
  return (ff_alpha)known.items[image];
}

ff_bytes ff_merge_opacity(ff_bytes colour, ff_bytes opacity) {
  pixels mask = decode(opacity), image = decode(colour.size ? colour : opacity);
  if (mask.rgba && image.rgba) {
    size_t width = (size_t)image.width, height = (size_t)image.height, channel = 1;
    for (size_t i = 0; i < (size_t)mask.width * (size_t)mask.height; i++)
      if (mask.rgba[4 * i + 3] < 255) channel = 3;
    if (!colour.size) memset(image.rgba, 255, width * height * 4);
    for (size_t y = 0; y < height; y++) {
      const unsigned char *row = mask.rgba + y * (size_t)mask.height / height * (size_t)mask.width * 4;
      for (size_t x = 0; x < width; x++)
        image.rgba[(y * width + x) * 4 + 3] = row[x * (size_t)mask.width / width * 4 + channel];
    }
    colour = ff_encode_png(image.rgba, image.width, image.height);
  }
  stbi_image_free(mask.rgba);
  stbi_image_free(image.rgba);
  return colour;
}
