// Slides along the object's own X axis while someone is near.
const TRAVEL = 1.5; // metres
const SPEED = 2; // metres a second
const REACH = 2.5; // metres

const along = (from, metres) => Rotation.apply(self.rotation, [metres, 0, 0]).map((step, i) => from[i] + step);
const away = (from) => Math.hypot(...from.map((value, i) => value - self.position[i]));

// Where it stands when shut is stored, since the script may start again while it is open.
if (!self.state.shut || away(self.state.shut) > TRAVEL + 0.01) self.state.shut = self.position;
let slid = away(self.state.shut);
let doorway = trigger({ sphere: REACH, position: self.state.shut });

function onTick(dt) {
  const wanted = doorway.people.length > 0 ? TRAVEL : 0;
  if (slid === wanted) return;
  slid = Math.max(slid - SPEED * dt, Math.min(wanted, slid + SPEED * dt));
  self.position = along(self.state.shut, slid);
}

// Someone has moved it, and the doorway goes along.
function onPlace() {
  self.state.shut = along(self.position, -slid);
  doorway.remove();
  doorway = trigger({ sphere: REACH, position: self.state.shut });
}
