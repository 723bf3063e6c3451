#include "server/import/child/foreign/prepare.h"

ff_prepared ff_prepare_fbx(const ff_upload *upload) {
  bool binary = ff_starts_with(upload->model, "Kaydara FBX Binary");
  return (ff_prepared){.original = binary ? upload->model : ff_decode_text(upload->model)};
}
