// The runner's scenes in DetourCrowd, on a mesh that Recast builds from the same upright boxes. Its one
// argument, `low` or `default`, is the quality of avoidance. It writes the same rows and summary.
#include <DetourCrowd.h>
#include <DetourNavMeshBuilder.h>
#include <Recast.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

namespace {
using Numbers = std::vector<float>;
const float RADIUS = 0.2f, HEIGHT = 1.7f, CELL = 0.2f, STEP = 0.1f;

struct Person {
  float start[3], goal[3], speed, crowd, index;
};

double cpu_seconds() { return double(std::clock()) / CLOCKS_PER_SEC; }

dtNavMesh *mesh_of(const std::vector<Numbers> &boxes, const float *low, const float *high) {
  rcContext context(false);
  int width, depth;
  rcCalcGridSize(low, high, CELL, &width, &depth);
  rcHeightfield &field = *rcAllocHeightfield();
  rcCreateHeightfield(&context, field, width, depth, low, high, CELL, CELL);
  for (int z = 0; z < depth; z++)
    for (int x = 0; x < width; x++) rcAddSpan(&context, field, x, z, 0, 1, RC_WALKABLE_AREA, 1);
  rcCompactHeightfield &open = *rcAllocCompactHeightfield();
  rcBuildCompactHeightfield(&context, 9, 1, field, open);
  for (const Numbers &box : boxes) {
    float min[3] = {box[0] - box[3] / 2, -1, box[2] - box[5] / 2};
    float max[3] = {box[0] + box[3] / 2, 1, box[2] + box[5] / 2};
    rcMarkBoxArea(&context, min, max, RC_NULL_AREA, open);
  }
  rcErodeWalkableArea(&context, 1, open);
  rcBuildDistanceField(&context, open);
  rcBuildRegions(&context, open, 0, 8, 400);
  rcContourSet &contours = *rcAllocContourSet();
  rcBuildContours(&context, open, 1.3f, 60, contours);
  rcPolyMesh &polygons = *rcAllocPolyMesh();
  rcBuildPolyMesh(&context, contours, 6, polygons);
  std::fill_n(polygons.flags, polygons.npolys, 1);

  dtNavMeshCreateParams made{};
  made.verts = polygons.verts, made.vertCount = polygons.nverts, made.nvp = polygons.nvp;
  made.polys = polygons.polys, made.polyCount = polygons.npolys;
  made.polyAreas = polygons.areas, made.polyFlags = polygons.flags;
  made.walkableHeight = HEIGHT, made.walkableRadius = RADIUS, made.walkableClimb = 0.35f;
  made.cs = made.ch = CELL, made.buildBvTree = true;
  rcVcopy(made.bmin, polygons.bmin);
  rcVcopy(made.bmax, polygons.bmax);
  unsigned char *data;
  int size;
  dtNavMesh *mesh = dtAllocNavMesh();
  if (!dtCreateNavMeshData(&made, &data, &size) || dtStatusFailed(mesh->init(data, size, DT_TILE_FREE_DATA)))
    std::exit(1);
  return mesh;
}

// As in Recast's own demo.
void add_agent(dtCrowd &crowd, const Person &person) {
  dtCrowdAgentParams params{};
  params.radius = RADIUS, params.height = HEIGHT, params.maxAcceleration = 8, params.maxSpeed = person.speed;
  params.collisionQueryRange = 12 * RADIUS, params.pathOptimizationRange = 30 * RADIUS;
  params.updateFlags = DT_CROWD_ANTICIPATE_TURNS | DT_CROWD_OBSTACLE_AVOIDANCE | DT_CROWD_OPTIMIZE_VIS |
                       DT_CROWD_OPTIMIZE_TOPO;
  dtPolyRef polygon;
  float target[3];
  crowd.getNavMeshQuery()->findNearestPoly(person.goal, crowd.getQueryExtents(), crowd.getFilter(0), &polygon,
                                           target);
  if (!crowd.requestMoveTarget(crowd.addAgent(person.start, &params), polygon, target)) std::exit(1);
}

void write(std::array<double, 6> row) { std::fwrite(&row, sizeof row, 1, stdout); }
} // namespace

// Besides `box` and `run`, it reads `person CROWD INDEX X Z GOAL_X GOAL_Z SPEED`.
int main(int, char **arguments) {
  std::vector<Numbers> boxes;
  std::vector<Person> people;
  float low[3] = {0, -CELL, 0}, high[3] = {0, 4, 0}, seconds = 0;
  for (std::string line, word; std::getline(std::cin, line);) {
    std::istringstream words(line);
    Numbers n;
    if (!(words >> word)) continue;
    for (float number; words >> number;) n.push_back(number);
    if (word == "box") boxes.push_back(n);
    if (word == "run") seconds = n[0];
    if (word != "person") continue;
    people.push_back({{n[2], 0, n[3]}, {n[4], 0, n[5]}, n[6], n[0], n[1]});
    for (int i = 0; i < 4; i++) {
      low[i % 2 * 2] = std::min(low[i % 2 * 2], n[2 + i] - 6);
      high[i % 2 * 2] = std::max(high[i % 2 * 2], n[2 + i] + 6);
    }
  }
  dtCrowd crowd;
  crowd.init(int(people.size()), RADIUS, mesh_of(boxes, low, high));
  dtObstacleAvoidanceParams quality = *crowd.getObstacleAvoidanceParams(0);
  if (std::string(arguments[1]) == "low")
    quality.velBias = 0.5f, quality.adaptiveDivs = 5, quality.adaptiveRings = 2, quality.adaptiveDepth = 1;
  crowd.setObstacleAvoidanceParams(0, &quality);
  for (const Person &person : people) add_agent(crowd, person);

  double planned = cpu_seconds(), steps = std::round(seconds / STEP);
  for (int step = 0; step < steps; step++) crowd.update(STEP, nullptr);
  double walking = cpu_seconds() - planned;
  for (size_t i = 0; i < people.size(); i++) {
    const float *at = crowd.getAgent(int(i))->npos;
    write({steps, people[i].crowd, people[i].index, at[0], at[1], at[2]});
  }
  write({-1, steps, 0, planned, walking, steps * double(people.size())});
}
