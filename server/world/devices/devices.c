#include "server/world/devices/devices.h"

#include <stdlib.h>

#include "server/haptics/corridor.h"
#include "server/world/tissues/tissues.h"

const char *const FF_DEVICE_KIND_NAMES[FF_DEVICE_KINDS] = {"stylus", "instrument", "detector", "pointer"};

/* The aids at full strength, in N s/m and kg. */
static const double VISCOSITY = 6, MASS = 0.3;
static const double SHORTEST_STEP = 2e-4, LONGEST_STEP = 10, RETIRED_AFTER = 2;

static uint64_t tool_id(const ff_device *device, int hand) {
  return device->holder->serial * FF_HANDS + hand;
}

bool ff_device_take(ff_world *world, ff_occupant *occupant, const ff_device_spec *spec, ff_error *error) {
  ff_device_put_down(world, occupant);
  if (!world->devices) world->devices = FF_NEW(ff_devices);
  if (world->devices->all.count == FF_MAX_DEVICES)
    return FF_FAIL(error, 429, "This world is at its limit of %d devices. Wait until one is put down.",
                   FF_MAX_DEVICES);
  occupant->device = FF_NEW(ff_device);
  occupant->device->holder = occupant;
  occupant->device->spec = *spec;
  FF_PUSH(world->devices->all, occupant->device);
  world->shard->devices++;
  return true;
}

void ff_device_put_down(ff_world *world, ff_occupant *occupant) {
  ff_device *device = occupant->device;
  if (!device) return;
  for (int hand = 0; hand < FF_HANDS; hand++) {
    ff_tissues_forget_tool(world, tool_id(device, hand));
    free(device->tips[hand].neighbours.items);
  }
  ff_device **all = world->devices->all.items, **place = all;
  while (*place != device) place++;
  *place = all[--world->devices->all.count];
  free(device);
  occupant->device = NULL;
  world->shard->devices--;
}

/* A network bunches poses, so the device's own clock is the better one. */
static double seconds_since_last(const ff_tip *tip, const ff_device_pose *pose, double now) {
  double seconds = pose->has_time && tip->pose.has_time ? pose->time - tip->pose.time : now - tip->heard_at;
  return ff_clamp(seconds, SHORTEST_STEP, LONGEST_STEP);
}

static void feel_solids(ff_world *world, ff_device *device, ff_tip *tip) {
  ff_device_answer *answer = &tip->answer;
  double hardest = 0;
  answer->proxy = tip->proxy.position;
  answer->force = ff_along(answer->force, ff_sub(answer->proxy, tip->goal), device->spec.stiffness);
  for (int i = 0; i < tip->proxy.contact_count; i++) {
    const ff_proxy_contact *contact = &tip->proxy.contacts[i];
    answer->feel.planes[answer->feel.plane_count++] =
        (ff_touch_plane){contact->normal, ff_dot(contact->normal, contact->centre), device->spec.stiffness};
    if (!contact->collider || contact->push <= 0) continue;
    const ff_object *object = contact->collider->owner;
    ff_tip_log(world, device, tip, object, contact);
    if (contact->push > hardest) answer->object = object->spec.number;
    hardest = ff_max(hardest, contact->push);
  }
}

/* Tissue that is pressed is modelled as a soft plane, and tissue that is grasped as a spring. Gives its
 * force. */
static double feel_tissues(ff_world *world, ff_device *device, ff_tip *tip) {
  ff_device_answer *answer = &tip->answer;
  ff_tool tool = {tool_id(device, answer->hand), answer->proxy, device->spec.radius,
                  tip->pose.buttons & FF_BUTTON_GRIP};
  ff_tool_touch touch = ff_tissues_touch(world, &tool);
  const ff_object *object = touch.object ? ff_scene_find(&world->scene, touch.object) : NULL;
  if (!object) return 0;
  answer->object = touch.object;
  answer->proxy = touch.proxy;
  answer->force = ff_add(answer->force, touch.force);
  if (!ff_exercises_hide_touch(world, device->holder, touch.object))
    ff_tip_log(world, device, tip, object,
               &(ff_proxy_contact){.normal = touch.normal, .centre = touch.proxy});
  double force = ff_length(touch.force);
  if (!(touch.stiffness > 0)) return force;
  ff_vec3 slack = ff_along(tool.position, touch.force, 1 / touch.stiffness);
  ff_vec3 normal = force > 0 ? ff_unit(touch.force) : touch.normal;
  if (tool.grasping && ff_dot(normal, touch.normal) < 0.9)
    answer->feel.pull =
        (ff_pull){.point = slack, .stiffness = touch.stiffness, .most = device->spec.max_force};
  else if (answer->feel.plane_count < FF_MAX_PLANES)
    answer->feel.planes[answer->feel.plane_count++] =
        (ff_touch_plane){normal, ff_dot(normal, slack), touch.stiffness};
  return force;
}

const ff_device_answer *ff_device_feel(ff_world *world, ff_device *device, const ff_device_pose *pose,
                                       double now) {
  ff_tip *tip = &device->tips[pose->hand];
  ff_exercise_aids aids = ff_exercises_aids(world, device->holder, pose->hand);
  ff_aid_strengths strengths = aids.in_force ? aids.strengths : device->spec.aids;
  bool afresh = !tip->is_down || pose->lift;
  double seconds = seconds_since_last(tip, pose, now);
  if (afresh) {
    tip->tremor = ff_tremor_at(pose->position);
    tip->motion = ff_hand_at(pose->position);
    tip->proxy = (ff_proxy){.radius = device->spec.radius};
  }
  tip->is_down = tip->is_shown = true;
  tip->heard_at = now;
  tip->pose = *pose;
  ff_vec3 hand = tip->goal = ff_tremor_next(&tip->tremor, pose->position, seconds, strengths.tremor);

  ff_device_answer *answer = &tip->answer;
  *answer = (ff_device_answer){
      .seq = pose->seq,
      .hand = pose->hand,
      .feel = {.viscosity = VISCOSITY * strengths.viscosity, .mass = MASS * strengths.inertia}};
  ff_corridor corridor = {0};
  double wall = aids.path_count ? strengths.wall * device->spec.stiffness : 0;
  if (aids.path_count) corridor = ff_corridor_at(aids.path, aids.path_count, aids.width, hand);
  if (aids.path_count && strengths.guidance > 0)
    answer->feel.pull = ff_corridor_guidance(&corridor, strengths.guidance);
  if (wall > 0 && corridor.distance > corridor.half_width) tip->goal = ff_corridor_hold(&corridor);
  answer->force = ff_along(ff_aids_force(&answer->feel, &tip->motion, pose->position, seconds),
                           ff_sub(tip->goal, hand), wall);

  ff_tip_move(world, tip, afresh);
  feel_solids(world, device, tip);
  double tissue_force = feel_tissues(world, device, tip);
  if (wall > 0) ff_corridor_add_walls(&corridor, wall, &answer->feel);
  answer->force = ff_at_most(answer->force, device->spec.max_force);
  ff_exercises_sample(world, device->holder,
                      &(ff_exercise_pose){.seq = pose->seq,
                                          .buttons = pose->buttons,
                                          .hand = pose->hand,
                                          .position = hand,
                                          .rotation = pose->rotation,
                                          .proxy = answer->proxy,
                                          .force = answer->force,
                                          .touched = answer->object,
                                          .tissue_force = tissue_force});
  return answer;
}

void ff_devices_retire_quiet(ff_world *world) {
  double now = ff_device_clock();
  for (size_t i = 0; i < world->devices->all.count; i++)
    for (int hand = 0; hand < FF_HANDS; hand++) {
      ff_device *device = world->devices->all.items[i];
      ff_tip *tip = &device->tips[hand];
      if (!tip->is_shown || now - tip->heard_at < RETIRED_AFTER) continue;
      tip->is_shown = false;
      ff_tissues_forget_tool(world, tool_id(device, hand));
    }
}

static void tick(ff_world *world, bool live) {
  (void)live;
  if (!world->devices) return;
  double now = ff_device_clock();
  for (size_t i = 0; i < world->devices->all.count; i++) {
    ff_device *device = world->devices->all.items[i];
    for (ff_tip *tip = device->tips; tip < device->tips + FF_HANDS; tip++)
      if (tip->is_shown) ff_tip_tick(world, tip, &device->spec, ff_fade(now - tip->heard_at));
  }
}

static void free_devices(ff_world *world) {
  if (!world->devices) return;
  free(world->devices->all.items);
  free(world->devices->near.items);
  free(world->devices);
}

const ff_simulation FF_DEVICES = {.tick = tick, .on_leave = ff_device_put_down, .free = free_devices};
