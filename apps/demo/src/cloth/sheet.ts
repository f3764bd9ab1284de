// A sheet of masses and springs in a plane, stepped by backward Euler (Baraff and Witkin, 1998).
import { type Factorization, sparseCholesky } from "@favard/direct";
import { SparseBuilder } from "@favard/kernels";

/** A point that is pulled to a place. */
export interface Grip {
  readonly point: number;
  readonly x: number;
  readonly y: number;
}

/** The milliseconds of the three parts of a step. */
export interface Times {
  readonly assemble: number;
  readonly factor: number;
  readonly solve: number;
}

const STEP = 1 / 60;
const GRAVITY = 4;
/** The share of its speed that a point loses in a second. */
const DRAG = 0.8;
/** The stiffness of a diagonal spring, and of a pin or a grip, beside that of a thread. */
const [SHEAR, PIN] = [0.003, 100];
const PINS = 5;

/** A square cloth of side 1, which hangs from a few points of its upper edge. Each point has a mass of 1. */
export class Sheet {
  /** `x` and `y` of each point, row after row. `y` points down. */
  readonly places: Float64Array;
  private readonly speeds: Float64Array;
  private readonly impulses: Float64Array;
  private readonly changes: Float64Array;
  private readonly springs: { from: number; to: number; length: number; share: number }[] = [];
  private readonly pins: Grip[];
  private readonly builder: SparseBuilder;
  private factors: Factorization | undefined;
  private readonly own = { unknowns: new Int32Array(2), block: new Float64Array(4) };
  private readonly pair = { unknowns: new Int32Array(4), block: new Float64Array(16) };

  constructor(readonly side: number) {
    const [n, gap] = [2 * side * side, 1 / (side - 1)];
    this.places = new Float64Array(n);
    this.speeds = new Float64Array(n);
    this.impulses = new Float64Array(n);
    this.changes = new Float64Array(n);
    this.builder = new SparseBuilder(n, n);
    for (let point = 0; point < side * side; point++) {
      const [row, column] = [Math.floor(point / side), point % side];
      this.places.set([column * gap, row * gap], 2 * point);
      for (const [down, across] of [
        [0, 1],
        [1, 0],
        [1, 1],
        [1, -1],
      ]) {
        if (row + down === side || column + across === side || column + across < 0) continue;
        const [to, length] = [point + down * side + across, gap * Math.hypot(down, across)];
        this.springs.push({ from: point, to, length, share: down && across ? SHEAR : 1 });
      }
    }
    // The pins are nearer to each other than the cloth is wide, so that it sags between them.
    this.pins = Array.from({ length: PINS }, (_, k) => ({
      point: Math.round((k * (side - 1)) / (PINS - 1)),
      x: 0.05 + (0.9 * k) / (PINS - 1),
      y: 0,
    }));
  }

  /** Solves `(M + h² K) Δv = h (f − h K v)` for a step `h`, and moves the points. */
  step(stiffness: number, grip?: Grip): Times {
    const { builder, places, speeds, impulses, changes } = this;
    const start = performance.now();
    // A finer cloth has more mass, on shorter springs.
    const thread = stiffness * this.side ** 2;
    builder.refill();
    this.addMasses();
    for (const { from, to, length, share } of this.springs)
      this.addSpring(from, to, length, share * thread);
    for (const pin of this.pins) this.addGrip(pin, PIN * thread);
    if (grip) this.addGrip(grip, thread);
    const A = builder.build();
    const assembled = performance.now();
    if (this.factors) this.factors.update(A);
    else this.factors = sparseCholesky(A);
    const factored = performance.now();
    this.factors.solve(impulses, { out: changes });
    const solved = performance.now();
    for (let k = 0; k < places.length; k++) {
      speeds[k] += changes[k];
      places[k] += STEP * speeds[k];
    }
    return { assemble: assembled - start, factor: factored - assembled, solve: solved - factored };
  }

  private addToDiagonal(point: number, value: number): void {
    const { unknowns, block } = this.own;
    unknowns[0] = 2 * point;
    unknowns[1] = 2 * point + 1;
    block[0] = block[3] = value;
    this.builder.addBlock(unknowns, unknowns, block);
  }

  private addMasses(): void {
    const { speeds, impulses } = this;
    for (let k = 0; k < speeds.length; k++)
      impulses[k] = STEP * ((k % 2) * GRAVITY - DRAG * speeds[k]);
    for (let point = 0; point < speeds.length / 2; point++)
      this.addToDiagonal(point, 1 + STEP * DRAG);
  }

  private addGrip({ point, x, y }: Grip, stiffness: number): void {
    const { places, speeds, impulses } = this;
    const k = 2 * point;
    impulses[k] += STEP * stiffness * (x - places[k] - STEP * speeds[k]);
    impulses[k + 1] += STEP * stiffness * (y - places[k + 1] - STEP * speeds[k + 1]);
    this.addToDiagonal(point, STEP ** 2 * stiffness);
  }

  private addSpring(from: number, to: number, length: number, stiffness: number): void {
    const { places, speeds, impulses } = this;
    const { unknowns, block } = this.pair;
    for (let k = 0; k < 4; k++) unknowns[k] = 2 * (k < 2 ? from : to) + (k % 2);
    const dx = places[2 * to] - places[2 * from];
    const dy = places[2 * to + 1] - places[2 * from + 1];
    const distance = Math.sqrt(dx * dx + dy * dy) || length;
    const ex = dx / distance;
    const ey = dy / distance;
    // Sideways, a squeezed spring has a negative stiffness. Leaving that out keeps the matrix definite.
    const sideways = Math.max(0, 1 - length / distance);
    const weight = STEP ** 2 * stiffness;
    const xx = weight * (sideways + (1 - sideways) * ex * ex);
    const xy = weight * (1 - sideways) * ex * ey;
    const yy = weight * (sideways + (1 - sideways) * ey * ey);
    for (let i = 0; i < 4; i++) {
      for (let j = 0; j < 4; j++) {
        const entry = i % 2 !== j % 2 ? xy : i % 2 === 0 ? xx : yy;
        block[4 * i + j] = i < 2 === j < 2 ? entry : -entry;
      }
    }
    this.builder.addBlock(unknowns, unknowns, block);
    const vx = speeds[2 * to] - speeds[2 * from];
    const vy = speeds[2 * to + 1] - speeds[2 * from + 1];
    const pull = STEP * stiffness * (distance - length);
    for (let k = 0; k < 2; k++) {
      const impulse = k === 0 ? pull * ex + xx * vx + xy * vy : pull * ey + xy * vx + yy * vy;
      impulses[2 * from + k] += impulse;
      impulses[2 * to + k] -= impulse;
    }
  }
}
