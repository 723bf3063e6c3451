#include "server/import/child/gmsh/gmsh.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/child/gmsh/fields.h"
#include "server/import/child/gmsh/mesh.h"

/* Widths in a binary file. */
enum { INT = 4, REAL = 8 };

typedef enum { FORMAT_1, FORMAT_2, FORMAT_4_0, FORMAT_4_1 } version;

typedef struct {
  ff_gmsh_fields fields;
  version format;
  size_t count_width, id_width;
  ff_gmsh_mesh mesh;
} reader;

static bool is_binary(ff_bytes file) {
  ff_bytes word, head = ff_head(file, 100);
  if (!ff_next_word(&head, &word) || !ff_is_word(word, "$MeshFormat")) return false;
  ff_bytes number, type;
  return ff_next_word(&head, &number) && ff_next_word(&head, &type) && ff_is_word(type, "1");
}

static void begin_data(reader *in, bool binary) {
  in->fields.binary = binary;
  in->fields.lines.line.size = 0;
}

static void read_format(reader *in, bool binary) {
  ff_gmsh_fields *fields = &in->fields;
  fields->section = "header";
  double number = ff_gmsh_real(fields);
  fields->lines.points = fields->lines.commas = false; /* the version says nothing of the decimal mark */
  if (number < 2 || (number >= 3 && number < 4) || number >= 5)
    ff_refuse("The mesh is in Gmsh's format %g, which Footfall does not read. Save it in format 2.2 or 4.1.",
              number);
  in->format = number < 3 ? FORMAT_2 : FORMAT_4_0 + (number > 4.05);
  if (ff_gmsh_whole(fields, INT) != binary)
    ff_gmsh_refuse(fields, "the file type is neither text (0) nor true binary (1)");
  uint64_t width = ff_gmsh_whole(fields, INT);
  if (!binary) return;
  if (width != 8 && (width != 4 || in->format != FORMAT_4_1))
    ff_gmsh_refuse(fields, "the data size is %" PRIu64 ", not 8", width);
  in->count_width = in->format == FORMAT_2 ? INT : width;
  in->id_width = in->format == FORMAT_4_1 ? width : INT;
  begin_data(in, true);
  uint64_t one = ff_gmsh_whole(fields, INT);
  fields->swapped = one != 1;
  if (one != 1 && one != 1 << 24) ff_gmsh_refuse(fields, "the mark of byte order is damaged");
}

static void read_position(reader *in, ff_gmsh_node *node, uint64_t parameters) {
  for (int axis = 0; axis < 3; axis++) node->position[axis] = ff_gmsh_real(&in->fields);
  ff_gmsh_skip(&in->fields, parameters, REAL);
}

static void read_node_run(reader *in, uint64_t count, uint64_t parameters) {
  size_t first = in->mesh.nodes.count;
  for (uint64_t i = 0; i < count; i++) {
    ff_gmsh_node node = {.id = ff_gmsh_whole(&in->fields, in->id_width)};
    if (in->format != FORMAT_4_1) read_position(in, &node, parameters);
    /* In $ParametricNodes, more follows on the line. */
    if (in->format == FORMAT_2) in->fields.lines.line.size = 0;
    FF_PUSH(in->mesh.nodes, node);
  }
  for (size_t i = first; in->format == FORMAT_4_1 && i < in->mesh.nodes.count; i++)
    read_position(in, &in->mesh.nodes.items[i], parameters);
}

/* Of formats 1 and 2 it returns the count of items, which is text even in a binary file; of 4, of blocks. */
static uint64_t begin_section(reader *in, const char *name, bool binary) {
  in->fields.section = name;
  begin_data(in, binary && in->format >= FORMAT_4_0);
  uint64_t count = ff_gmsh_whole(&in->fields, in->count_width);
  if (in->format >= FORMAT_4_0) ff_gmsh_skip(&in->fields, in->format == FORMAT_4_1 ? 3 : 1, in->count_width);
  in->fields.binary = binary;
  return count;
}

typedef struct {
  uint64_t dimension, kind, count; /* `kind` is the elements' type, or whether the nodes have parameters */
} block;

static block read_block(reader *in) {
  uint64_t head[3];
  for (int i = 0; i < 3; i++) head[i] = ff_gmsh_whole(&in->fields, INT);
  return (block){head[in->format == FORMAT_4_0], head[2], ff_gmsh_whole(&in->fields, in->count_width)};
}

static int by_id(const void *left, const void *right) {
  uint64_t a = ((const ff_gmsh_node *)left)->id, b = ((const ff_gmsh_node *)right)->id;
  return (a > b) - (a < b);
}

static bool same_place(const double a[3], const double b[3]) {
  return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

static void read_nodes(reader *in, bool binary) {
  if (in->mesh.tetrahedra.count || in->mesh.triangles.count)
    ff_gmsh_refuse(&in->fields, "more nodes follow the elements, as if two meshes were joined in one file");
  uint64_t count = begin_section(in, "nodes", binary);
  if (in->format < FORMAT_4_0) read_node_run(in, count, 0);
  for (uint64_t i = 0; in->format >= FORMAT_4_0 && i < count; i++) {
    block run = read_block(in);
    read_node_run(in, run.count, run.kind ? run.dimension : 0);
  }
  ff_gmsh_node *nodes = in->mesh.nodes.items;
  if (nodes) qsort(nodes, in->mesh.nodes.count, sizeof *nodes, by_id);
  for (size_t i = 1; nodes && i < in->mesh.nodes.count; i++)
    if (nodes[i].id == nodes[i - 1].id && !same_place(nodes[i].position, nodes[i - 1].position))
      ff_refuse("Node %" PRIu64 " is given twice, in different places. Save the mesh again.", nodes[i].id);
}

static void read_corners(reader *in, uint64_t id, uint64_t type_number) {
  ff_gmsh_type type = ff_gmsh_type_of(type_number);
  if (!type.nodes) {
    if (in->fields.binary)
      ff_gmsh_refuse(&in->fields, "type %" PRIu64 " is of an order above what we read", type_number);
    ff_warn_of_loss("Elements of type %" PRIu64
                    " were left out. Save the mesh with elements of a lower order.",
                    type_number);
    in->fields.lines.line.size = 0;
    return;
  }
  uint32_t corners[FF_GMSH_MAX_CORNERS];
  unsigned count = ff_gmsh_corners(type.shape);
  for (unsigned i = 0; i < count; i++) {
    ff_gmsh_node key = {.id = ff_gmsh_whole(&in->fields, in->id_width)};
    const ff_gmsh_node *nodes = in->mesh.nodes.items;
    const ff_gmsh_node *node = nodes ? bsearch(&key, nodes, in->mesh.nodes.count, sizeof key, by_id) : NULL;
    if (!node)
      ff_gmsh_refuse(&in->fields, "element %" PRIu64 " names node %" PRIu64 ", which the file does not have",
                     id, key.id);
    corners[i] = (uint32_t)(node - nodes);
  }
  ff_gmsh_skip(&in->fields, type.nodes - count, in->id_width);
  ff_gmsh_add_element(&in->mesh, type.shape, corners);
}

static void read_element_run(reader *in, uint64_t count, uint64_t type, uint64_t tags) {
  for (uint64_t i = 0; i < count; i++) {
    uint64_t id = ff_gmsh_whole(&in->fields, in->id_width);
    ff_gmsh_skip(&in->fields, tags, INT);
    read_corners(in, id, type);
  }
}

/* Formats 1 and 2. Returns how many it read: a binary file has one heading for many. */
static uint64_t read_old_elements(reader *in) {
  uint64_t first = ff_gmsh_whole(&in->fields, INT), second = ff_gmsh_whole(&in->fields, INT);
  uint64_t tags = in->format == FORMAT_1 ? 3 : ff_gmsh_whole(&in->fields, INT);
  if (in->fields.binary) {
    read_element_run(in, second, first, tags);
    return second;
  }
  ff_gmsh_skip(&in->fields, tags, INT);
  read_corners(in, first, second);
  if (ff_trim(in->fields.lines.line).size)
    ff_gmsh_refuse(&in->fields, "element %" PRIu64 " does not have the count of nodes that its type asks for",
                   first);
  return 1;
}

static void read_elements(reader *in, bool binary) {
  uint64_t count = begin_section(in, "elements", binary);
  for (uint64_t read = 0; in->format < FORMAT_4_0 && read < count;) read += read_old_elements(in);
  for (uint64_t i = 0; in->format >= FORMAT_4_0 && i < count; i++) {
    block run = read_block(in);
    read_element_run(in, run.count, run.kind, 0);
  }
}

static void end_section(reader *in) {
  ff_bytes word;
  bool more = ff_next_word(&in->fields.lines.line, &word) || ff_lines_next(&in->fields.lines, &word);
  if (!more)
    ff_gmsh_refuse(&in->fields, "the file is truncated before the end of its %s", in->fields.section);
  if (!ff_starts_with(word, "$End"))
    ff_gmsh_refuse(&in->fields, "there is more in the %s than the file declares", in->fields.section);
  in->fields.binary = false;
}

/* Passes over a section that holds no geometry. */
static void skip_section(reader *in, ff_bytes name) {
  ff_bytes word;
  while (ff_lines_next(&in->fields.lines, &word))
    if (ff_starts_with(word, "$End") && word.size == name.size + 3 &&
        strncasecmp(word.bytes + 4, name.bytes + 1, name.size - 1) == 0)
      return;
}

void ff_read_gmsh(const ff_upload *upload, ff_scene *scene) {
  bool binary = is_binary(upload->model);
  reader in = {
      .fields.lines = {.path = upload->path, .rest = binary ? upload->model : ff_decode_text(upload->model)}};
  for (ff_bytes word; ff_lines_next(&in.fields.lines, &word);) {
    if (ff_is_word(word, "$MeshFormat")) {
      read_format(&in, binary);
    } else if (ff_is_word(word, "$NOD") || ff_is_word(word, "$Nodes") ||
               (!binary && ff_is_word(word, "$ParametricNodes"))) {
      if (in.format == FORMAT_1 && !ff_is_word(word, "$NOD")) in.format = FORMAT_2;
      read_nodes(&in, binary);
    } else if (ff_is_word(word, "$ELM") || ff_is_word(word, "$Elements")) {
      read_elements(&in, binary);
    } else {
      if (*word.bytes == '$' && !ff_starts_with(word, "$End")) skip_section(&in, word);
      continue;
    }
    end_section(&in);
  }
  if (!in.mesh.nodes.count)
    ff_refuse("\"%.100s\" has no Gmsh nodes ($NOD or $Nodes). If another program made it, save it with Gmsh "
              "in format 2.2 or 4.1.",
              upload->path);
  ff_gmsh_to_scene(&in.mesh, scene);
}
