#include "server/mesher/cells.h"

#include <stdlib.h>
#include <string.h>

#include "server/mesher/sets.h"

enum {
  MAX_SAMPLES = FF_MAX_SAMPLES_ACROSS * FF_MAX_SAMPLES_ACROSS * FF_MAX_SAMPLES_ACROSS,
  MAX_PIECES = 8,
  SPECK = 200
};

typedef struct {
  ff_cell cell;
  uint16_t held[FF_CELL_TETS]; /* samples, by tetrahedron */
} piece;

typedef struct {
  uint32_t low, high;
  int axis;
} contact;

/* What is the same for the samples at one place in every box. */
typedef struct {
  uint8_t at[3], tet[2];
  uint64_t parts;
} sample_place;

typedef struct {
  const ff_samples *samples;
  uint32_t across, volume;
  size_t stride[3];
  sample_place places[MAX_SAMPLES];
  uint16_t tet_samples[2][FF_CELL_TETS];
  uint8_t *labels;       /* by sample: its piece within its box, from 1 */
  uint32_t *first_piece; /* by box */
  FF_LIST(piece) pieces;
  FF_LIST(contact) contacts;
} gathering;

static uint8_t tet_holding(const uint8_t at[3], uint32_t across, int parity) {
  for (int tet = 0; tet < FF_CELL_TETS - 1; tet++) {
    uint32_t from_apex = 0;
    for (int axis = 0; axis < 3; axis++)
      from_apex += FF_CELL_CUT[parity][tet][0] >> axis & 1 ? across - 1 - at[axis] : at[axis];
    if (from_apex + 2 <= across) return (uint8_t)tet;
  }
  return FF_CELL_TETS - 1;
}

static void describe_places(gathering *g) {
  uint32_t n = g->across;
  for (uint32_t i = 0; i < g->volume; i++) {
    sample_place *place = &g->places[i];
    *place = (sample_place){.at = {i % n, i / n % n, i / n / n}};
    for (int parity = 0; parity < 2; parity++)
      g->tet_samples[parity][place->tet[parity] = tet_holding(place->at, n, parity)]++;
    for (uint32_t part = 0; part < 64; part++) {
      bool overlaps = true;
      for (int axis = 0; axis < 3; axis++) {
        uint32_t quarter = part >> 2 * axis & 3;
        overlaps &= 4U * place->at[axis] < (quarter + 1) * n && quarter * n < 4U * (place->at[axis] + 1);
      }
      place->parts |= (uint64_t)overlaps << part;
    }
  }
}

static size_t sample_of(const gathering *g, size_t corner, uint32_t local) {
  const uint8_t *at = g->places[local].at;
  return corner + at[0] + at[1] * g->stride[1] + at[2] * g->stride[2];
}

static void note_contact(gathering *g, contact found) {
  for (size_t i = g->contacts.count; i-- > 0 && g->contacts.items[i].high == found.high;)
    if (g->contacts.items[i].low == found.low) return;
  FF_PUSH(g->contacts, found);
}

/* Claims for the last piece whatever is `open` and joined to `seed`. */
static void flood(gathering *g, size_t box, size_t corner, bool *open, uint32_t seed) {
  uint32_t n = g->across, steps[3] = {1, n, n * n}, index = (uint32_t)g->pieces.count - 1, count = 1;
  size_t columns = g->samples->size[0] / n, box_steps[3] = {1, columns, columns * (g->samples->size[1] / n)};
  const uint8_t *marks = g->samples->marks;
  piece *own = &g->pieces.items[index];
  int parity = ff_cell_parity(&own->cell);
  uint16_t stack[MAX_SAMPLES];
  stack[0] = (uint16_t)seed;
  open[seed] = false;
  while (count) {
    uint32_t local = stack[--count];
    const sample_place *place = &g->places[local];
    size_t sample = sample_of(g, corner, local);
    g->labels[sample] = (uint8_t)(index - g->first_piece[box] + 1);
    own->held[place->tet[parity]]++;
    own->cell.inside |= place->parts;
    for (int axis = 0; axis < 3; axis++) {
      uint32_t above = local + steps[axis], below = local - steps[axis];
      if (place->at[axis] + 1U < n && open[above] && !(marks[sample] & FF_SAMPLE_GAP << axis))
        open[stack[count++] = (uint16_t)above] = false;
      if (!place->at[axis] && !own->cell.at[axis]) continue;
      size_t before = sample - g->stride[axis];
      if (marks[before] & FF_SAMPLE_GAP << axis) continue;
      if (place->at[axis] && open[below]) open[stack[count++] = (uint16_t)below] = false;
      if (!place->at[axis] && g->labels[before])
        note_contact(g,
                     (contact){g->first_piece[box - box_steps[axis]] + g->labels[before] - 1, index, axis});
    }
  }
}

static void gather_box(gathering *g, size_t box, const uint32_t at[3]) {
  uint32_t n = g->across, first[3] = {at[0] * n, at[1] * n, at[2] * n};
  size_t corner = ff_samples_index(g->samples, first);
  bool open[MAX_SAMPLES], any = false;
  for (uint32_t z = 0, local = 0; z < n; z++)
    for (uint32_t y = 0; y < n; y++)
      for (uint32_t x = 0; x < n; x++, local++)
        any |= open[local] =
            ff_samples_hold(g->samples, (uint32_t[]){first[0] + x, first[1] + y, first[2] + z});
  if (!any) return;
  g->first_piece[box] = (uint32_t)g->pieces.count;
  for (uint32_t local = 0; local < g->volume; local++) {
    if (!open[local]) continue;
    if (g->pieces.count - g->first_piece[box] < MAX_PIECES)
      FF_PUSH(g->pieces, (piece){.cell.at = {at[0], at[1], at[2]}});
    flood(g, box, corner, open, local);
  }
}

static bool *find_specks(const gathering *g) {
  size_t count = g->pieces.count, largest = 0;
  uint32_t *parts = ff_sets_new(count);
  for (size_t i = 0; i < g->contacts.count; i++)
    ff_sets_join(parts, g->contacts.items[i].low, g->contacts.items[i].high);
  size_t *held = ff_alloc(ff_sets_number(parts, count), sizeof *held);
  for (size_t i = 0; i < count; i++) {
    for (int tet = 0; tet < FF_CELL_TETS; tet++) held[parts[i]] += g->pieces.items[i].held[tet];
    if (held[parts[i]] > largest) largest = held[parts[i]];
  }
  bool *specks = ff_alloc(count, sizeof *specks);
  for (size_t i = 0; i < count; i++) specks[i] = held[parts[i]] * SPECK < largest;
  free(parts);
  free(held);
  return specks;
}

/* Eight entries to a piece: equal where corners are one node. */
static uint32_t *join_corners(const gathering *g) {
  uint32_t *corners = ff_sets_new(8 * g->pieces.count);
  for (size_t i = 0; i < g->contacts.count; i++) {
    contact face = g->contacts.items[i];
    for (uint32_t k = 0; k < 8; k++)
      if (!(k >> face.axis & 1))
        ff_sets_join(corners, 8 * face.high + k, 8 * face.low + (k | 1U << face.axis));
  }
  return corners;
}

static void keep_pieces(const gathering *g, ff_lattice *lattice) {
  bool *specks = find_specks(g);
  uint32_t *corners = join_corners(g);
  lattice->cells = ff_alloc(g->pieces.count, sizeof(ff_cell));
  lattice->fill = ff_alloc(FF_CELL_TETS * g->pieces.count, sizeof(float));
  for (size_t i = 0; i < g->pieces.count; i++) {
    if (specks[i]) continue;
    const piece *own = &g->pieces.items[i];
    ff_cell *cell = &lattice->cells[lattice->cell_count++];
    *cell = own->cell;
    /* A set is named by its least member, whose entry holds the node by the time the others come. */
    for (size_t k = 8 * i; k < 8 * i + 8; k++)
      cell->corners[k % 8] = corners[k] =
          corners[k] == k ? (uint32_t)lattice->node_count++ : corners[corners[k]];
    for (int tet = 0; tet < FF_CELL_TETS; tet++)
      lattice->fill[lattice->tet_count++] =
          (float)own->held[tet] / (float)g->tet_samples[ff_cell_parity(cell)][tet];
  }
  free(specks);
  free(corners);
}

void ff_cells_gather(ff_lattice *lattice, const ff_samples *samples, uint32_t across) {
  gathering *g = FF_NEW(gathering);
  const uint32_t *size = lattice->size;
  g->samples = samples;
  g->across = across;
  g->volume = across * across * across;
  memcpy(g->stride, (size_t[]){1, samples->size[0], (size_t)samples->size[0] * samples->size[1]},
         sizeof g->stride);
  g->labels = ff_alloc(g->stride[2], samples->size[2]);
  g->first_piece = ff_alloc((size_t)size[0] * size[1] * size[2], sizeof(uint32_t));
  describe_places(g);
  size_t box = 0;
  for (uint32_t z = 0; z < size[2]; z++)
    for (uint32_t y = 0; y < size[1]; y++)
      for (uint32_t x = 0; x < size[0]; x++) gather_box(g, box++, (uint32_t[]){x, y, z});
  free(g->labels);
  free(g->first_piece);
  keep_pieces(g, lattice);
  free(g->pieces.items);
  free(g->contacts.items);
  free(g);
}
