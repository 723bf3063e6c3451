#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/foreign/assimp.h"
#include "server/import/child/foreign/prepare.h"

typedef struct {
  const ff_upload *upload;
  ff_bytes model;
  char name[32]; /* ours, so that the extension picks the reader that we chose */
} file_system;

typedef struct {
  struct aiFile handle;
  ff_bytes content;
  size_t at;
} open_file;

static size_t read_file(struct aiFile *handle, char *out, size_t size, size_t count) {
  open_file *file = (open_file *)handle;
  size_t available = size ? (file->content.size - file->at) / size : 0;
  if (count > available) count = available;
  if (count) memcpy(out, file->content.bytes + file->at, count * size);
  file->at += count * size;
  return count;
}

static size_t tell_file(struct aiFile *handle) { return ((open_file *)handle)->at; }
static size_t size_file(struct aiFile *handle) { return ((open_file *)handle)->content.size; }

static enum aiReturn seek_file(struct aiFile *handle, size_t offset, enum aiOrigin origin) {
  open_file *file = (open_file *)handle;
  if (origin == aiOrigin_CUR) offset += file->at;
  if (origin == aiOrigin_END) offset += file->content.size;
  if (offset > file->content.size) return aiReturn_FAILURE;
  file->at = offset;
  return aiReturn_SUCCESS;
}

static struct aiFile *open_in_upload(struct aiFileIO *io, const char *path, const char *mode) {
  const file_system *files = (const file_system *)io->UserData;
  ff_bytes content = files->model;
  if (*mode != 'r') return NULL;
  if (strcmp(path, files->name) != 0) {
    /* The only side file that Assimp reads itself is an OBJ's list of materials. */
    ff_entry *entry = files->upload->format == FF_FORMAT_OBJ ? ff_upload_find(files->upload, path) : NULL;
    if (!entry) return NULL;
    content = ff_prepare_mtl(entry->path, ff_entry_read(entry));
  }
  open_file *file = FF_NEW(open_file);
  file->handle = (struct aiFile){
      .ReadProc = read_file, .TellProc = tell_file, .FileSizeProc = size_file, .SeekProc = seek_file};
  file->content = content;
  return &file->handle;
}

static void close_file(struct aiFileIO *io, struct aiFile *handle) {
  (void)io;
  free(handle);
}

/* Assimp only logs what it leaves out, and a missing wall is worth a warning. */
static void on_log(const char *line, char *user) {
  (void)user;
  const char *type = strstr(line, "skipping unknown Ifc") ? strstr(line, "type is ") : NULL;
  bool is_drawing =
      type && strstr(line, "RepresentationItem") &&
      (strstr(type, "Curve") || strstr(type, "line") || strstr(type, "Text") || strstr(type, "Box"));
  if (type && !is_drawing) {
    type += strlen("type is ");
    ff_warn_of_loss(
        "Shapes that use %.*s were left out or misplaced. To keep them, export the model as IFC4 or GLB.",
        (int)strcspn(type, " ,\n"), type);
  }
  if (strstr(line, "Failed to triangulate polygon"))
    ff_warn("Polygons that cross themselves were left out. To keep them, export the model as triangles.");
}

const struct aiScene *ff_assimp_load(const ff_upload *upload, ff_bytes model) {
  file_system files = {.upload = upload, .model = model};
  snprintf(files.name, sizeof files.name, "upload.%s", ff_format_name(upload->format));
  struct aiFileIO io = {.OpenProc = open_in_upload, .CloseProc = close_file, .UserData = (char *)&files};
  aiAttachLogStream(&(struct aiLogStream){.callback = on_log});
  struct aiPropertyStore *settings = aiCreatePropertyStore();
  aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
  aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_IFC_SKIP_SPACE_REPRESENTATIONS, 1);
  aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, 0);
  aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_READ_CAMERAS, 0);
  aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_READ_LIGHTS, 0);
  aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, 1);
  const struct aiScene *scene =
      aiImportFileExWithProperties(files.name, aiProcess_Triangulate, &io, settings);
  aiReleasePropertyStore(settings);
  if (scene && scene->mRootNode) return scene;
  const char *cause = aiGetErrorString();
  int length = (int)strnlen(cause, 220);
  while (length > 0 && strchr(". \n", cause[length - 1])) length--;
  ff_refuse("\"%.100s\" could not be read as %s (%.*s). Export it again, as GLB if you can.", upload->path,
            ff_format_name(upload->format), length, length ? cause : "");
}
