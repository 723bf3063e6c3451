import type { CameraRig } from './camera-rig';

const RADIANS_A_PIXEL = { locked: 0.0024, dragged: 0.0045 };
/** A press that moves less than this is a click. */
const CLICK_PIXELS = 4;

/** Dragging looks around; a click captures the mouse until Escape; the wheel moves the camera in and out. */
export function listenToMouse(canvas: HTMLCanvasElement, rig: CameraRig, signal: AbortSignal): void {
  let drag: { pointer: number; x: number; y: number; travelled: number } | undefined;
  const isLocked = (): boolean => document.pointerLockElement === canvas;

  const press = (event: PointerEvent): void => {
    if (isLocked()) return;
    drag = { pointer: event.pointerId, x: event.clientX, y: event.clientY, travelled: 0 };
    canvas.setPointerCapture(event.pointerId);
  };
  const move = (event: PointerEvent): void => {
    if (isLocked()) {
      rig.turn(event.movementX * RADIANS_A_PIXEL.locked, event.movementY * RADIANS_A_PIXEL.locked);
    } else if (drag?.pointer === event.pointerId) {
      const [right, down] = [event.clientX - drag.x, event.clientY - drag.y];
      drag = {
        ...drag,
        x: event.clientX,
        y: event.clientY,
        travelled: drag.travelled + Math.hypot(right, down),
      };
      rig.turn(right * RADIANS_A_PIXEL.dragged, down * RADIANS_A_PIXEL.dragged);
    }
  };
  const release = (event: PointerEvent): void => {
    const clicked = event.type === 'pointerup' && drag !== undefined && drag.travelled < CLICK_PIXELS;
    drag = undefined;
    if (!clicked || event.pointerType !== 'mouse' || event.button !== 0) return;
    // Browsers refuse just after Escape, and in some frames; dragging still works.
    Promise.resolve(canvas.requestPointerLock?.()).catch(() => {});
  };
  const zoom = (event: WheelEvent): void =>
    rig.zoom(Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 100) * 0.0015);

  canvas.addEventListener('pointerdown', press, { signal });
  canvas.addEventListener('pointermove', move, { signal });
  canvas.addEventListener('pointerup', release, { signal });
  canvas.addEventListener('pointercancel', release, { signal });
  canvas.addEventListener('wheel', zoom, { signal, passive: true });
}
