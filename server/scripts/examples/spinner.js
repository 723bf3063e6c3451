// Spins the object about the vertical. Using it stops and starts it.
const TURNS_A_SECOND = 0.25;

function onTick(dt) {
  if (self.state.stopped) return;
  self.rotation = Rotation.turn(self.rotation, [0, 1, 0], 2 * Math.PI * TURNS_A_SECOND * dt);
}

function onUse() {
  self.state.stopped = !self.state.stopped;
}
