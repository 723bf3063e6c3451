#include "server/crowd/survey.h"

#include <string.h>

static const double LEAST_UPRIGHT = 0.64; /* the cosine of the steepest slope, 50° */
static const float STAIR_SLOPE = 1.2f, BODY = (float)FF_PEDESTRIAN_RADIUS;
enum { FLOORS_A_VISIT = 8 }; /* passing this many costs as much as visiting a column */

/* A face, measured from the centre of the block's first column. */
typedef struct {
  ff_vec3 corners[3], cross;
  ff_box bounds;
  bool is_floor;
} placed_face;

typedef struct {
  int x0, x1, z0, z1;
} columns;

static placed_face place(const ff_terrain *terrain, const ff_face *face, ff_vec3 corner) {
  ff_vec3 offset = ff_sub(terrain->solids.items[face->solid].origin, ff_add(corner, ff_v3(0.05, 0, 0.05)));
  placed_face placed = {.cross = ff_triangle_cross(&face->triangle), .bounds = ff_box_empty()};
  for (int i = 0; i < 3; i++) {
    placed.corners[i] = ff_add(offset, ff_load(face->triangle.corner[i]));
    placed.bounds = ff_box_with(placed.bounds, placed.corners[i]);
  }
  placed.is_floor = ff_abs(placed.cross.y) > LEAST_UPRIGHT * ff_length(placed.cross);
  return placed;
}

/* Those whose centres are within `reach` of the box, and `inset` columns or more inside the rim's edge. */
static columns columns_near(ff_block *survey, ff_box box, double reach, int inset) {
  double low = inset, high = FF_BLOCK_SIDE - 1 - inset;
  columns near = {-ff_floor(-ff_clamp((box.min.x - reach) * 10, low, high + 1)),
                  ff_floor(ff_clamp((box.max.x + reach) * 10, low - 1, high)),
                  -ff_floor(-ff_clamp((box.min.z - reach) * 10, low, high + 1)),
                  ff_floor(ff_clamp((box.max.z + reach) * 10, low - 1, high))};
  survey->work += 16 + (uint64_t)(near.x1 - near.x0 + 1) * (uint64_t)(near.z1 - near.z0 + 1);
  return near;
}

static void add_span(ff_block *survey, int column, float bottom, float top) {
  int count = survey->counts[column], first = 0;
  survey->work += count / FLOORS_A_VISIT;
  while (first < count && survey->spans[first][column].top + FF_HEADROOM <= bottom) first++;
  int end = first;
  for (; end < count && survey->spans[end][column].bottom < top + FF_HEADROOM; end++) {
    bottom = ff_minf(bottom, survey->spans[end][column].bottom);
    top = ff_maxf(top, survey->spans[end][column].top);
  }
  if (end == first && count == FF_MAX_FLOORS) {
    survey->has_too_many_floors = true;
    return;
  }
  int shift = first + 1 - end;
  for (int i = count - 1; shift > 0 && i >= end; i--) survey->spans[i + 1][column] = survey->spans[i][column];
  for (int i = end; shift < 0 && i < count; i++) survey->spans[i + shift][column] = survey->spans[i][column];
  survey->spans[first][column] =
      (ff_span){bottom, top, {FF_WALL_REACH, 0}, FF_WALL_REACH * FF_WALL_REACH, FF_NO_SOLID};
  survey->counts[column] = (uint8_t)(count + shift);
}

/* Every column that the face touches gets its floor, which bridges the cracks in a model. Either side of a
 * face will do, as winding cannot be trusted. */
static void add_floor(ff_block *survey, const placed_face *face, float depth) {
  double edges[3][3], side = face->cross.y > 0 ? 1 : -1;
  for (int i = 0; i < 3; i++) {
    ff_vec3 from = face->corners[i], edge = ff_sub(face->corners[(i + 1) % 3], from);
    double x = side * edge.z, z = -side * edge.x;
    edges[i][0] = x, edges[i][1] = z;
    edges[i][2] = 0.0499 * (ff_abs(x) + ff_abs(z)) - x * from.x - z * from.z;
  }
  ff_vec3 slope = ff_scale(face->cross, -1 / face->cross.y), anchor = face->corners[0];
  columns near = columns_near(survey, face->bounds, 0.0499, 0);
  for (int row = near.z0; row <= near.z1; row++)
    for (int column = near.x0; column <= near.x1; column++) {
      double x = column * 0.1, z = row * 0.1, inside = FF_FAR;
      for (int i = 0; i < 3; i++) inside = ff_min(inside, edges[i][0] * x + edges[i][1] * z + edges[i][2]);
      if (inside < 0) continue;
      float y = (float)ff_clamp(anchor.y + slope.x * (x - anchor.x) + slope.z * (z - anchor.z),
                                face->bounds.min.y, face->bounds.max.y);
      add_span(survey, row * FF_BLOCK_SIDE + column, y - depth, y);
    }
}

/* What a body standing at `floor` could meet of a face, seen from above. */
typedef struct {
  float floor;
  int count;
  ff_vec3 corners[5];
} outline;

static int clip(const ff_vec3 *from, int count, double level, double side, ff_vec3 *to) {
  int kept = 0;
  for (int i = 0; i < count; i++) {
    ff_vec3 a = from[i], b = from[(i + 1) % count];
    double over_a = side * (a.y - level), over_b = side * (b.y - level);
    if (over_a >= 0 && kept <= count) to[kept++] = a;
    if ((over_a >= 0) != (over_b >= 0) && kept <= count)
      to[kept++] = ff_lerp(a, b, over_a / (over_a - over_b));
  }
  return kept;
}

static outline outline_of(const placed_face *face, float floor) {
  ff_vec3 above[4];
  outline cut = {.floor = floor};
  int count = clip(face->corners, 3, floor + FF_STAIR, 1, above);
  cut.count = clip(above, count, floor + FF_HEADROOM, -1, cut.corners);
  return cut;
}

static ff_flat way_to(const outline *cut, ff_vec3 point) {
  ff_vec3 best = ff_splat(FF_WALL_REACH);
  for (int i = 0, last = cut->count - 1; i < cut->count; last = i++) {
    ff_vec3 from = ff_level(ff_sub(cut->corners[last], point));
    ff_vec3 edge = ff_level(ff_sub(cut->corners[i], cut->corners[last]));
    ff_vec3 way = ff_along(from, edge, ff_clamp(-ff_dot(from, edge) / (ff_dot(edge, edge) + 1e-18), 0, 1));
    if (ff_dot(way, way) < ff_dot(best, best)) best = way;
  }
  return (ff_flat){(float)best.x, (float)best.z};
}

static void offer_wall(ff_span *span, ff_flat wall, uint32_t solid) {
  float squared = ff_flat_dot(wall, wall);
  if (squared >= span->room_squared) return;
  span->wall = wall;
  span->room_squared = squared;
  span->solid = solid;
}

static void add_wall(ff_block *survey, const placed_face *face, uint32_t solid) {
  outline cut = {.floor = FF_NO_FLOOR};
  columns near = columns_near(survey, face->bounds, face->is_floor ? BODY : FF_WALL_REACH, FF_BLOCK_RIM);
  for (int row = near.z0; row <= near.z1; row++)
    for (int column = near.x0; column <= near.x1; column++) {
      ff_vec3 centre = ff_v3(column * 0.1, 0, row * 0.1);
      ff_vec3 to_box = ff_level(ff_sub(ff_box_clamp(face->bounds, centre), centre));
      int at = row * FF_BLOCK_SIDE + column;
      survey->work += survey->counts[at] / FLOORS_A_VISIT;
      for (int floor = 0; floor < survey->counts[at]; floor++) {
        ff_span *span = &survey->spans[floor][at];
        float rise = (float)face->bounds.max.y - span->top;
        if (rise <= FF_STAIR) break;
        if (face->bounds.min.y >= span->top + FF_HEADROOM || ff_dot(to_box, to_box) >= span->room_squared)
          continue;
        if (cut.floor != span->top) cut = outline_of(face, span->top);
        survey->work += 4;
        ff_flat wall = way_to(&cut, centre);
        float distance = ff_flat_length(wall);
        /* The ramp or the stairs ahead are no wall to keep away from. */
        bool may_be_climbed = face->is_floor || rise < FF_STAIR + STAIR_SLOPE * distance;
        if (distance < BODY || !may_be_climbed) offer_wall(span, wall, solid);
      }
    }
}

static bool is_drop(const ff_block *survey, int column, float from) {
  for (int floor = 0; floor < survey->counts[column]; floor++) {
    const ff_span *span = &survey->spans[floor][column];
    if (span->top >= from - FF_STAIR && span->bottom < from + FF_HEADROOM) return false;
  }
  return true;
}

static void add_drop(ff_block *survey, int drop, float height) {
  int drop_x = drop % FF_BLOCK_SIDE, drop_z = drop / FF_BLOCK_SIDE;
  ff_vec3 centre = ff_v3(drop_x * 0.1, 0, drop_z * 0.1);
  columns near = columns_near(survey, (ff_box){centre, centre}, FF_WALL_REACH - 0.05, FF_BLOCK_RIM);
  for (int row = near.z0; row <= near.z1; row++)
    for (int column = near.x0; column <= near.x1; column++) {
      int at = row * FF_BLOCK_SIDE + column;
      survey->work += survey->counts[at] / FLOORS_A_VISIT;
      ff_flat way = {(float)(drop_x - column) * FF_CELL, (float)(drop_z - row) * FF_CELL};
      for (int floor = 0; floor < survey->counts[at]; floor++)
        if (ff_absf(survey->spans[floor][at].top - height) < 0.15f)
          offer_wall(&survey->spans[floor][at], way, FF_NO_SOLID);
    }
}

static void add_drops(ff_block *survey) {
  static const int SIDES[] = {-1, 1, -FF_BLOCK_SIDE, FF_BLOCK_SIDE};
  for (int row = 1; row < FF_BLOCK_SIDE - 1; row++)
    for (int at = row * FF_BLOCK_SIDE + 1; at < (row + 1) * FF_BLOCK_SIDE - 1; at++)
      for (int floor = 0; floor < survey->counts[at]; floor++) {
        float top = survey->spans[floor][at].top;
        survey->work += survey->counts[at];
        for (int side = 0; side < 4; side++)
          if (is_drop(survey, at + SIDES[side], top)) add_drop(survey, at + SIDES[side], top);
      }
}

void ff_block_survey(ff_block *survey, const ff_terrain *terrain, ff_vec3 corner, const uint32_t *faces,
                     size_t face_count, uint64_t max_work) {
  memset(survey->counts, 0, sizeof survey->counts);
  for (int column = 0; terrain->has_ground && column < FF_BLOCK_COLUMNS; column++)
    add_span(survey, column, -FF_NO_FLOOR, 0);
  for (size_t i = 0; i < face_count && survey->work <= max_work; i++) {
    const ff_face *face = &terrain->faces.items[faces[i]];
    placed_face placed = place(terrain, face, corner);
    if (placed.is_floor) add_floor(survey, &placed, face->depth);
  }
  for (size_t i = 0; i < face_count && survey->work <= max_work; i++) {
    const ff_face *face = &terrain->faces.items[faces[i]];
    placed_face placed = place(terrain, face, corner);
    add_wall(survey, &placed, face->solid);
  }
  add_drops(survey);
}
