// What a process has used, from /proc.
import { readdirSync, readFileSync } from 'node:fs';

const CLOCK_TICKS = 100;

function statFields(pid) {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  return stat
    .slice(stat.lastIndexOf(')') + 2)
    .split(' ')
    .map(Number);
}

/** User and system time of every thread, and of children that have ended. */
export function cpuSeconds(pid) {
  const [user, system, childUser, childSystem] = statFields(pid).slice(11, 15);
  return (user + system + childUser + childSystem) / CLOCK_TICKS;
}

/** Resident bytes, now and at most. */
export function memory(pid) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const read = (name) => 1024 * Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1] ?? 0);
  return { resident: read('VmRSS'), peak: read('VmHWM') };
}

export function children(pid) {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .filter((name) => whileAlive(() => statFields(name)[1]) === pid);
}

export function whileAlive(read) {
  try {
    return read();
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return 0;
    throw error;
  }
}

/** Returns a function that gives the cores used since this call. */
export function coreMeter(pid) {
  const cpu = cpuSeconds(pid);
  const start = performance.now();
  return () => (1000 * (cpuSeconds(pid) - cpu)) / (performance.now() - start);
}

export function ownCpuSeconds(work) {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6 };
}
