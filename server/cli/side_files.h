/* The importer sees one file, so a .gltf on disk has its side files put inside it first. */
#pragma once

/* A nameless copy of the .gltf at `path` with the buffers and images beside it embedded, or -1 if it is none
 * or names none that exist. */
int ff_embed_side_files(const char *path);
