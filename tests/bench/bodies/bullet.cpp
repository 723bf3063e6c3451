// Usage: bullet STEPS. Bullet with its defaults, and nothing asleep.
#include <btBulletDynamicsCommon.h>

#include <array>
#include <map>
#include <vector>

#include "scene.h"

static btVector3 vector(const double *v) { return {btScalar(v[0]), btScalar(v[1]), btScalar(v[2])}; }

static btRigidBody *make_body(const scene_body &from) {
  static std::map<std::array<double, 4>, btCollisionShape *> shapes;
  btCollisionShape *&shape = shapes[{from.is_ball, from.half[0], from.half[1], from.half[2]}];
  if (!shape && from.is_ball) shape = new btSphereShape(from.half[0]);
  if (!shape) shape = new btBoxShape(vector(from.half));
  btScalar mass = from.is_fixed ? 0 : 1;
  btVector3 inertia;
  shape->calculateLocalInertia(mass, inertia);
  btRigidBody::btRigidBodyConstructionInfo info(mass, nullptr, shape, inertia);
  const double *q = from.rotation;
  info.m_startWorldTransform = btTransform(btQuaternion(q[0], q[1], q[2], q[3]), vector(from.position));
  // Bullet multiplies the two sides' coefficients.
  info.m_friction = btSqrt(from.friction);
  info.m_restitution = btSqrt(from.restitution);
  auto *body = new btRigidBody(info);
  body->setLinearVelocity(vector(from.velocity));
  if (!from.is_fixed) body->setActivationState(DISABLE_DEACTIVATION);
  return body;
}

int main(int, char **arguments) {
  scene given = read_scene();
  btDefaultCollisionConfiguration configuration;
  btCollisionDispatcher dispatcher(&configuration);
  btDbvtBroadphase broadphase;
  btSequentialImpulseConstraintSolver solver;
  btDiscreteDynamicsWorld world(&dispatcher, &broadphase, &solver, &configuration);
  world.setGravity({0, GRAVITY, 0});
  std::vector<btRigidBody *> bodies;
  for (size_t i = 0; i < given.count; i++) {
    btRigidBody *body = make_body(given.bodies[i]);
    world.addRigidBody(body);
    if (!given.bodies[i].is_fixed) bodies.push_back(body);
  }
  double start = cpu_seconds();
  for (long steps = strtol(arguments[1], nullptr, 10); steps > 0; steps--) world.stepSimulation(TICK, 0);
  put(cpu_seconds() - start);
  for (const btRigidBody *body : bodies)
    for (int axis = 0; axis < 3; axis++) put(body->getCenterOfMassPosition()[axis]);
  // Taking a large world apart is slow, and not measured.
  fflush(stdout);
  _Exit(0);
}
