#include "server/import/child/foreign/prepare.h"

ff_prepared ff_prepare_obj(const ff_upload *upload) {
  return (ff_prepared){.file = ff_decode_text(upload->model)};
}
ff_prepared ff_prepare_stl(const ff_upload *upload) { return (ff_prepared){.file = upload->model}; }
ff_prepared ff_prepare_ply(const ff_upload *upload) { return (ff_prepared){.file = upload->model}; }
ff_prepared ff_prepare_ifc(const ff_upload *upload) { return (ff_prepared){.file = upload->model}; }
ff_prepared ff_prepare_dae(const ff_upload *upload) { return (ff_prepared){.file = upload->model}; }
ff_prepared ff_prepare_fbx(const ff_upload *upload) { return (ff_prepared){.file = upload->model}; }
ff_prepared ff_prepare_3mf(const ff_upload *upload) {
  return (ff_prepared){.file = upload->model, .unit = 0.001};
}
ff_bytes ff_prepare_mtl(ff_bytes file) { return ff_decode_text(file); }
