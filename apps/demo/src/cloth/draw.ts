// Between the cloth's plane and a canvas.
import type { Frame } from "./worker";

/** The canvas shows at least this much of the plane each way, around this point. */
const [SPAN, CENTER_X, CENTER_Y] = [1.5, 0.5, 0.6];

function scaleOf({ clientWidth, clientHeight }: HTMLCanvasElement): number {
  return Math.min(clientWidth, clientHeight) / SPAN;
}

/** The place in the plane that a pointer is at. */
export function placeOf(
  canvas: HTMLCanvasElement,
  { offsetX, offsetY }: PointerEvent,
): { x: number; y: number } {
  const scale = scaleOf(canvas);
  return {
    x: CENTER_X + (offsetX - canvas.clientWidth / 2) / scale,
    y: CENTER_Y + (offsetY - canvas.clientHeight / 2) / scale,
  };
}

/** The point of the cloth that is nearest to a place. */
export function nearestPoint({ places }: Frame, x: number, y: number): number {
  const distanceOf = (point: number): number =>
    Math.hypot(places[2 * point] - x, places[2 * point + 1] - y);
  let nearest = 0;
  for (let point = 1; point < places.length / 2; point++)
    if (distanceOf(point) < distanceOf(nearest)) nearest = point;
  return nearest;
}

/** Draws the threads, in the canvas's own colour. */
export function draw(canvas: HTMLCanvasElement, { side, places }: Frame): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  const scale = scaleOf(canvas) * devicePixelRatio;
  // Setting the size also clears it.
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  context.setTransform(
    scale,
    0,
    0,
    scale,
    canvas.width / 2 - scale * CENTER_X,
    canvas.height / 2 - scale * CENTER_Y,
  );
  for (const [along, between] of [
    [1, side],
    [side, 1],
  ]) {
    for (let thread = 0; thread < side; thread++) {
      for (let k = 0, point = thread * between; k < side; k++, point += along)
        context[k === 0 ? "moveTo" : "lineTo"](places[2 * point], places[2 * point + 1]);
    }
  }
  context.lineWidth = devicePixelRatio / scale;
  context.strokeStyle = getComputedStyle(canvas).color;
  context.stroke();
}
