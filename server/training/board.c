#include "server/training/board.h"

#include <stdlib.h>

#include "server/base/alloc.h"
#include "server/bodies/shape.h"

const ff_board_plan FF_BOARD = {.size = {0.2, 0.12},
                                .peg_radius = 0.0025,
                                .peg_height = 0.025,
                                .inner = 0.0065,
                                .outer = 0.01,
                                .height = 0.008,
                                .ports = {{{-0.09, 0.16, 0.14}}, {{0.09, 0.16, 0.14}}},
                                .tips = {{{-0.03, 0.05, 0.02}}, {{0.03, 0.05, 0.02}}},
                                .reach = {0.08, 0.36},
                                .cone = 0.9,
                                .grasp = 0.01,
                                .camera = {{0, 0.17, 0.22}},
                                .field_of_view = 36};

/* The engine's tolerances suit furniture, so it is given a board this many times life size. */
static const double SCALE = 20, GRAVITY = 9.81;
static const double FASTEST_TIP = 0.6, FASTEST_RING = 0.7, FASTEST_TURN = 12;
/* A ring held back this far by a peg slips from the jaws. */
static const double SLIP = 0.012, AT_REST = 0.02;
enum { SIDES = 6, FALLING_STEPS = FF_BOARD_RATE / 2, NOTHING = -1 };

typedef struct {
  ff_grasper wanted;
  bool has_opened, is_closing;
  int ring;
  ff_vec3 offset; /* of the ring, in the jaws' frame */
  ff_quat turn;
} grip;

typedef struct {
  ff_body_id body;
  unsigned held_by; /* a bit for each hand that ever has */
  int falling;      /* steps left in which to land on a peg */
} piece;

struct ff_board {
  ff_board_view view;
  bool needs_handover;
  grip grips[FF_DRILL_HANDS];
  piece pieces[FF_MOST_RINGS];
  ff_bodies *bodies;
  ff_hull sides[SIDES];
  ff_parts ring;
  ff_node peg_leaf;
  ff_map peg;
  ff_collider pegs[FF_PEGS];
};

ff_vec3 ff_peg_place(int peg) {
  int row = peg % 3 - 1, column = peg / 3 % 2;
  return ff_v3((peg < FF_MOST_RINGS ? -1 : 1) * (column ? 0.075 : 0.04), 0, 0.035 * row);
}

ff_vec3 ff_grasper_reach(int hand, ff_vec3 wanted) {
  ff_vec3 port = FF_BOARD.ports[hand], axis = ff_unit(ff_negate(port)), shaft = ff_sub(wanted, port);
  ff_vec3 way = ff_unit(shaft), aside = ff_unit(ff_along(way, axis, -ff_dot(way, axis)));
  if (ff_dot(way, axis) < cos(FF_BOARD.cone))
    way = ff_unit(ff_along(ff_scale(axis, cos(FF_BOARD.cone)), aside, sin(FF_BOARD.cone)));
  double insertion = ff_clamp(ff_length(shaft), FF_BOARD.reach[0], FF_BOARD.reach[1]);
  if (port.y + insertion * way.y < 0) insertion = port.y / -way.y;
  return ff_along(port, way, insertion);
}

/* An ff_support over one side of a ring, given the angle at which it starts. */
static ff_vec3 side_support(const void *start, ff_vec3 direction) {
  ff_vec3 best = ff_splat(0);
  for (int i = 0; i < 8; i++) {
    double angle = *(const double *)start + (i & 1) * 2 * FF_PI / SIDES;
    double radius = (i & 2 ? FF_BOARD.outer : FF_BOARD.inner) / cos(FF_PI / SIDES);
    ff_vec3 corner = ff_v3(radius * cos(angle), FF_BOARD.height * (i & 4 ? 0.5 : -0.5), radius * sin(angle));
    if (!i || ff_dot(corner, direction) > ff_dot(best, direction)) best = corner;
  }
  return ff_scale(best, SCALE);
}

static void put_at_start(ff_board *board, int index) {
  ff_ring *ring = &board->view.rings[index];
  *ring = (ff_ring){ff_add(ff_peg_place(index), ff_v3(0, FF_BOARD.height / 2, 0)), {.w = 1}, NOTHING, false};
  ff_vec3 half = ff_v3(FF_BOARD.outer / cos(FF_PI / SIDES), FF_BOARD.height / 2, FF_BOARD.outer);
  ff_body_def def = {
      .form = {FF_FORM_PARTS, ff_box_around(ff_splat(0), ff_scale(half, SCALE)), &board->ring, ff_splat(1)},
      .motion = {.position = ff_scale(ring->position, SCALE), .rotation = ring->rotation},
      .mass = 1,
      .friction = 0.3,
      .may_sleep = true,
      .asleep = true,
      .collides = true};
  ff_body_remove(board->bodies, board->pieces[index].body);
  board->pieces[index] = (piece){.body = ff_body_add(board->bodies, &def)};
}

static void plant_pegs(ff_board *board) {
  double radius = FF_BOARD.peg_radius * SCALE;
  ff_box box = {ff_v3(-radius, -2 * radius, -radius), ff_v3(radius, FF_BOARD.peg_height * SCALE, radius)};
  board->peg_leaf = ff_leaf(FF_NODE_ROUND, box);
  board->peg = (ff_map){.nodes = &board->peg_leaf, .node_count = 1};
  for (int i = 0; i < FF_PEGS; i++) {
    ff_placement placement = {ff_scale(ff_peg_place(i), SCALE), ff_splat(1), FF_WORLD_AXES};
    board->pegs[i] =
        (ff_collider){.map = &board->peg, .placement = placement, .bounds = ff_box_to_world(&placement, box)};
  }
}

ff_board *ff_board_new(const ff_transfer_drill *drill) {
  ff_board *board = FF_NEW(ff_board);
  board->bodies = ff_bodies_new();
  board->needs_handover = drill->handover;
  board->view.ring_count = drill->pieces;
  for (int i = 0; i < SIDES; i++) {
    double start = i * 2 * FF_PI / SIDES;
    ff_hull_wrap(board->ring.hulls[board->ring.count++] = &board->sides[i], side_support, &start, 8, 0.001);
  }
  plant_pegs(board);
  for (int i = 0; i < (int)drill->pieces; i++) put_at_start(board, i);
  for (int hand = 0; hand < FF_DRILL_HANDS; hand++) {
    board->view.graspers[hand].tip = FF_BOARD.tips[hand];
    board->grips[hand] = (grip){.wanted = board->view.graspers[hand], .ring = NOTHING};
  }
  return board;
}

void ff_board_free(ff_board *board) {
  ff_bodies_free(board->bodies);
  free(board);
}

const ff_board_view *ff_board_look(const ff_board *board) { return &board->view; }

void ff_board_steer(ff_board *board, int hand, ff_grasper wanted) {
  grip *g = &board->grips[hand];
  g->is_closing = wanted.closed && (g->is_closing || !g->wanted.closed);
  g->has_opened |= !wanted.closed;
  g->wanted = wanted;
}

/* The jaws look down -Z: the shaft's yaw, then its pitch, then the roll about it. */
static ff_quat jaws_rotation(const ff_board *board, int hand) {
  const ff_grasper *grasper = &board->view.graspers[hand];
  ff_vec3 way = ff_unit(ff_sub(grasper->tip, FF_BOARD.ports[hand]));
  ff_quat yaw = ff_quat_about(ff_v3(0, atan2(-way.x, -way.z), 0));
  ff_quat pitch = ff_quat_about(ff_v3(asin(ff_clamp(way.y, -1, 1)), 0, 0));
  return ff_quat_times(ff_quat_times(yaw, pitch), ff_quat_about(ff_v3(0, 0, grasper->roll)));
}

static void take(ff_board *board, int hand, int index) {
  ff_ring *ring = &board->view.rings[index];
  grip *g = &board->grips[hand];
  ff_quat undo = ff_quat_inverse(jaws_rotation(board, hand));
  g->ring = index;
  g->offset = ff_rotate(undo, ff_sub(ring->position, board->view.graspers[hand].tip));
  g->turn = ff_quat_times(undo, ring->rotation);
  ring->holder = hand;
  board->pieces[index].held_by |= 1U << hand;
  board->pieces[index].falling = 0;
}

/* To the ring's centre line. */
static double distance_to(const ff_ring *ring, ff_vec3 point) {
  ff_vec3 local = ff_rotate(ff_quat_inverse(ring->rotation), ff_sub(point, ring->position));
  return hypot(ff_length(ff_level(local)) - (FF_BOARD.inner + FF_BOARD.outer) / 2, local.y);
}

static void close_jaws(ff_board *board, int hand) {
  int nearest = NOTHING;
  double least = FF_BOARD.grasp;
  for (int i = 0; i < (int)board->view.ring_count; i++) {
    double distance = distance_to(&board->view.rings[i], board->view.graspers[hand].tip);
    if (distance > least) continue;
    least = distance;
    nearest = i;
  }
  if (nearest != NOTHING) take(board, hand, nearest);
}

static void let_go(ff_board *board, int hand) {
  int index = board->grips[hand].ring, other = 1 - hand;
  board->grips[hand].ring = NOTHING;
  if (index == NOTHING || board->view.rings[index].holder != hand) return;
  board->view.rings[index].holder = NOTHING;
  board->pieces[index].falling = FALLING_STEPS;
  if (board->grips[other].ring == index) take(board, other, index);
}

static void work_grasper(ff_board *board, int hand) {
  grip *g = &board->grips[hand];
  ff_grasper *grasper = &board->view.graspers[hand];
  ff_vec3 way = ff_sub(g->wanted.tip, grasper->tip);
  bool arrives = ff_length(way) <= FASTEST_TIP / FF_BOARD_RATE;
  *grasper = (ff_grasper){ff_add(grasper->tip, ff_capped(way, FASTEST_TIP / FF_BOARD_RATE)), g->wanted.roll,
                          g->wanted.closed};
  if (g->has_opened && arrives) let_go(board, hand);
  if (g->is_closing && arrives) close_jaws(board, hand);
  if (arrives) g->has_opened = g->is_closing = false;
}

/* By its velocity and not its place, so that pegs and other rings still stop it. */
static void carry(ff_board *board, int hand) {
  const grip *g = &board->grips[hand];
  if (g->ring == NOTHING) return;
  const ff_ring *ring = &board->view.rings[g->ring];
  ff_quat jaws = jaws_rotation(board, hand);
  ff_vec3 way = ff_sub(ff_add(board->view.graspers[hand].tip, ff_rotate(jaws, g->offset)), ring->position);
  if (ff_length(way) > SLIP + FASTEST_TIP / FF_BOARD_RATE) let_go(board, hand);
  if (ring->holder != hand) return;
  ff_quat turn = ff_quat_times(ff_quat_times(jaws, g->turn), ff_quat_inverse(ring->rotation));
  ff_vec3 spin = ff_scale(ff_quat_axis(turn), copysign(2 * FF_BOARD_RATE, turn.w));
  ff_vec3 velocity = ff_capped(ff_scale(way, FF_BOARD_RATE), FASTEST_RING);
  velocity.y += GRAVITY / FF_BOARD_RATE / 2;
  ff_body_set_velocity(board->bodies, board->pieces[g->ring].body, ff_scale(velocity, SCALE),
                       ff_capped(spin, FASTEST_TURN));
}

static void pegs_near(void *context, ff_box region, void (*found)(void *asker, const ff_solid *solid),
                      void *asker) {
  const ff_board *board = context;
  for (int i = 0; i < FF_PEGS; i++)
    if (ff_box_overlaps(board->pegs[i].bounds, region))
      found(asker, &(ff_solid){.collider = &board->pegs[i], .id = (uint64_t)i + 1, .revision = 1});
}

static int peg_through(const ff_ring *ring) {
  for (int peg = 0; peg < FF_PEGS && ring->position.y < FF_BOARD.peg_height; peg++)
    if (ff_length(ff_level(ff_sub(ring->position, ff_peg_place(peg)))) < FF_BOARD.inner) return peg;
  return NOTHING;
}

static void review_ring(ff_board *board, int index) {
  ff_ring *ring = &board->view.rings[index];
  piece *p = &board->pieces[index];
  ff_motion motion = ff_body_motion(board->bodies, p->body);
  ring->position = ff_scale(motion.position, 1 / SCALE);
  ring->rotation = motion.rotation;
  int peg = peg_through(ring);
  bool is_down = ring->position.y < FF_BOARD.height, is_loose = ring->holder == NOTHING;
  bool is_lost =
      ff_body_mass(board->bodies, p->body) == 0 ||
      (is_loose && is_down &&
       (fabs(ring->position.x) > FF_BOARD.size[0] / 2 || fabs(ring->position.z) > FF_BOARD.size[1] / 2));
  if (p->falling && (!--p->falling || is_down)) {
    p->falling = 0;
    board->view.drops += peg == NOTHING;
  }
  ring->placed = is_loose && peg >= FF_MOST_RINGS && ff_length(motion.velocity) < AT_REST * SCALE &&
                 !p->falling && (!board->needs_handover || p->held_by == (1U << FF_DRILL_HANDS) - 1);
  if (!is_lost) return;
  for (int hand = 0; hand < FF_DRILL_HANDS; hand++)
    if (board->grips[hand].ring == index) board->grips[hand].ring = NOTHING;
  put_at_start(board, index);
}

void ff_board_step(ff_board *board) {
  for (int hand = 0; hand < FF_DRILL_HANDS; hand++) work_grasper(board, hand);
  for (int hand = 0; hand < FF_DRILL_HANDS; hand++) carry(board, hand);
  ff_bodies_step(board->bodies, &(ff_bodies_step_def){.seconds = 1.0 / FF_BOARD_RATE,
                                                      .gravity.y = -GRAVITY * SCALE,
                                                      .ground = true,
                                                      .solids_near = pegs_near,
                                                      .context = board,
                                                      .solids_revision = 1});
  for (int i = 0; i < (int)board->view.ring_count; i++) review_ring(board, i);
}
