// The peer: one Colyseus room that moves avatars with Rapier's character controller.
// It is spared what Footfall also does: avatars pass through each other, and no contact is logged.
import { Room, Server } from '@colyseus/core';
import { Encoder, schema } from '@colyseus/schema';
import { WebSocketTransport } from '@colyseus/ws-transport';
import RAPIER from '@dimforge/rapier3d-compat';
import { boxes, every } from './scene.mjs';

await RAPIER.init();
Encoder.BUFFER_SIZE = 512 * 1024;

const [RADIUS, HEIGHT, SPEED, TICK] = [0.25, 1.8, 2, 1 / 60];
const Avatar = schema({
  name: 'string',
  x: 'float32',
  y: 'float32',
  z: 'float32',
  yaw: 'float32',
  ack: 'uint16',
});
const State = schema({ tick: 'uint32', avatars: { map: Avatar } });

function buildPhysics() {
  const world = new RAPIER.World({ x: 0, y: -9.81, z: 0 });
  world.createCollider(RAPIER.ColliderDesc.cuboid(100, 0.5, 100).setTranslation(0, -0.5, 0));
  for (const { shape, position, rotation } of boxes()) {
    const [x, y, z, w] = rotation;
    const cuboid = RAPIER.ColliderDesc.cuboid(...shape.box.map((size) => size / 2));
    world.createCollider(cuboid.setTranslation(...position).setRotation({ x, y, z, w }));
  }
  // The only step. The scene is static, and capsules added later stay out of the broad phase, so cost nothing there.
  world.step();
  const controller = world.createCharacterController(0.01);
  controller.enableAutostep(0.35, 0.1, false);
  controller.enableSnapToGround(0.35);
  controller.setMaxSlopeClimbAngle((50 * Math.PI) / 180);
  return { world, controller };
}

class Plaza extends Room {
  physics = buildPhysics();
  walkers = new Map();
  ticks = 0;

  onCreate() {
    this.state = new State();
    this.onMessageBytes(0, (client, bytes) => {
      const input = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
      const walker = this.walkers.get(client.sessionId);
      walker.seq = input.getUint32(0, true);
      walker.moveX = input.getInt16(4, true) / 32767;
      walker.moveZ = input.getInt16(6, true) / 32767;
      walker.yaw = (input.getUint16(8, true) / 65536) * 2 * Math.PI;
    });
    // The room's own timers round 16.67 ms down, and would tick more often than Footfall.
    this.patchRate = null;
    every(1000 * TICK, () => this.tick());
  }

  onJoin(client, { name, position: [x, , z] }) {
    const { world } = this.physics;
    const above = world.castRay(new RAPIER.Ray({ x, y: 10, z }, { x: 0, y: -1, z: 0 }), 20, true);
    const centre = { x, y: 10 - above.timeOfImpact + HEIGHT / 2 + 0.05, z };
    const collider = world.createCollider(RAPIER.ColliderDesc.capsule(HEIGHT / 2 - RADIUS, RADIUS));
    collider.setTranslation(centre);
    const avatar = new Avatar({ name, ...centre, yaw: 0, ack: 0 });
    this.state.avatars.set(client.sessionId, avatar);
    this.walkers.set(client.sessionId, {
      avatar,
      collider,
      centre,
      rise: 0,
      moveX: 0,
      moveZ: 0,
      yaw: 0,
      seq: 0,
    });
  }

  onLeave(client) {
    this.physics.world.removeCollider(this.walkers.get(client.sessionId).collider, false);
    this.walkers.delete(client.sessionId);
    this.state.avatars.delete(client.sessionId);
  }

  tick() {
    const { controller } = this.physics;
    const wish = { x: 0, y: 0, z: 0 };
    const moved = { x: 0, y: 0, z: 0 };
    for (const walker of this.walkers.values()) {
      wish.x = walker.moveX * SPEED * TICK;
      wish.y = walker.rise * TICK;
      wish.z = walker.moveZ * SPEED * TICK;
      controller.computeColliderMovement(walker.collider, wish);
      controller.computedMovement(moved);
      walker.rise = controller.computedGrounded() ? 0 : walker.rise - 9.81 * TICK;
      walker.centre.x += moved.x;
      walker.centre.y += moved.y;
      walker.centre.z += moved.z;
      walker.collider.setTranslation(walker.centre);
    }
    if (++this.ticks % 3 === 0) this.publish();
  }

  publish() {
    for (const { avatar, centre, yaw, seq } of this.walkers.values()) {
      avatar.x = centre.x;
      avatar.z = centre.z;
      // The controller's height trembles; sending that would cost bytes for nothing.
      if (Math.abs(avatar.y - centre.y) > 0.005) avatar.y = centre.y;
      avatar.yaw = yaw;
      avatar.ack = seq & 0xffff;
    }
    this.state.tick = this.ticks;
    this.broadcastPatch();
  }
}

// Joins are slow once the core is full, and must not be taken for dead links.
const transport = new WebSocketTransport({ pingInterval: 20_000 });
const server = new Server({ transport, greet: false, gracefullyShutdown: false });
server.define('plaza', Plaza);
await server.listen(0, '127.0.0.1');
console.log(`listening on http://127.0.0.1:${transport.server.address().port}`);
