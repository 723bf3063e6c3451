#include "server/training/patterns.h"

#include <math.h>
#include <string.h>

#include "server/training/hiding.h"

static const double SHEET_WIDTH = 0.6, SHEET_HEIGHT = 0.4;
/* The share of the distance between neighbouring lanes that is corridor. */
static const double OPEN = 0.7;
enum { MOST_CELLS = 128, MAZES_TRIED = 24, POINTS_A_TURN = 64 };

static ff_pattern centred(ff_pattern pattern) {
  ff_box box = ff_box_empty();
  for (size_t i = 0; i < pattern.path.count; i++) box = ff_box_with(box, pattern.path.items[i]);
  for (size_t i = 0; i < pattern.path.count; i++)
    pattern.path.items[i] = ff_sub(pattern.path.items[i], ff_box_centre(box));
  return pattern;
}

/* Digs a maze depth first from the first cell. On reaching the last, the stack is the way through. */
static int way_through(int columns, int rows, uint64_t seed, int way[MOST_CELLS]) {
  bool dug[MOST_CELLS] = {true};
  int depth = 1;
  way[0] = 0;
  while (depth > 0 && way[depth - 1] != columns * rows - 1) {
    int at = way[depth - 1], choices[4], count = 0;
    if (at % columns > 0 && !dug[at - 1]) choices[count++] = at - 1;
    if (at % columns < columns - 1 && !dug[at + 1]) choices[count++] = at + 1;
    if (at >= columns && !dug[at - columns]) choices[count++] = at - columns;
    if (at < columns * (rows - 1) && !dug[at + columns]) choices[count++] = at + columns;
    if (count)
      dug[way[depth++] = choices[(int)(ff_draw_share(&seed) * count)]] = true;
    else
      depth--;
  }
  return depth;
}

ff_pattern ff_maze_pattern(uint32_t level) {
  int columns = 3 + 2 * (int)level, rows = (2 * columns + 1) / 3, way[MOST_CELLS], tried[MOST_CELLS],
      count = 0;
  for (uint64_t seed = 0; seed < MAZES_TRIED; seed++) {
    int length = way_through(columns, rows, seed, tried);
    if (length > count) memcpy(way, tried, (size_t)(count = length) * sizeof *way);
  }
  double pitch = SHEET_WIDTH / columns;
  ff_pattern maze = {.width = OPEN * pitch};
  for (int i = 0; i < count; i++) {
    int column = way[i] % columns, row = way[i] / columns;
    if (i == 0 || i == count - 1 || way[i] - way[i - 1] != way[i + 1] - way[i])
      FF_PUSH(maze.path, ff_v3(column * pitch, -row * pitch, 0));
  }
  return centred(maze);
}

/* "lele": a pen that circles as it moves right, rising high and low by turns. */
ff_pattern ff_loops_pattern(uint32_t level) {
  int letters = 2 + (int)level;
  double pitch = SHEET_WIDTH / letters;
  ff_pattern loops = {.width = 0.22 * pitch};
  for (int i = 0; i <= letters * POINTS_A_TURN; i++) {
    double turns = (double)i / POINTS_A_TURN, angle = 2 * FF_PI * turns;
    double height = SHEET_HEIGHT * (i / POINTS_A_TURN % 2 ? 0.45 : 0.8);
    FF_PUSH(loops.path, ff_v3(pitch * (turns + 0.46 * sin(angle)), height * (1 - cos(angle)) / 2, 0));
  }
  return centred(loops);
}

/* Rings walked each way by turns, from the outside to the middle, with a wall below the middle. */
ff_pattern ff_labyrinth_pattern(uint32_t level) {
  int rings = 1 + (int)level;
  double pitch = SHEET_HEIGHT / 2 / rings;
  ff_pattern labyrinth = {.width = OPEN * pitch};
  for (int ring = rings; ring > 0; ring--) {
    double radius = ring * pitch, gap = asin(0.5 / ring), side = (rings - ring) % 2 ? 1 : -1;
    for (int i = 0; i <= POINTS_A_TURN; i++) {
      double angle = gap + 2 * (FF_PI - gap) * i / POINTS_A_TURN;
      FF_PUSH(labyrinth.path, ff_v3(side * radius * sin(angle), -radius * cos(angle), 0));
    }
  }
  FF_PUSH(labyrinth.path, ff_splat(0));
  return centred(labyrinth);
}
