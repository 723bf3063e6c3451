// Goes up and down, and waits at each end. Using it sends it off at once.
const RISE = 3; // metres
const SPEED = 1; // metres a second
const WAIT = 3; // seconds

// The bottom is stored, since the script may start again on the way.
let risen = self.position[1] - self.state.bottom;
if (!(risen >= 0 && risen <= RISE + 0.01)) risen = 0;
self.state.bottom = self.position[1] - risen;
let wanted = 0;
let timer;

function leave() {
  clearTimeout(timer);
  wanted = RISE - wanted;
}

function onTick(dt) {
  if (risen === wanted) return;
  risen = Math.max(risen - SPEED * dt, Math.min(wanted, risen + SPEED * dt));
  self.position[1] = self.state.bottom + risen;
  if (risen === wanted) timer = setTimeout(leave, WAIT * 1000);
}

function onUse() {
  if (risen === wanted) leave();
}

// Someone has moved it, and the shaft goes along.
function onPlace() {
  self.state.bottom = self.position[1] - risen;
}

if (risen === 0) timer = setTimeout(leave, WAIT * 1000);
