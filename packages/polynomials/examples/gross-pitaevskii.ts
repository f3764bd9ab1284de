// Webb and Maierhofer's condensate: i uₜ = (−½ ∂ₓₓ + ½ x² + β |u|²) u, by Strang splitting. The trap
// is diagonal in Hermite functions, and the interaction is diagonal at the nodes.
import { ComplexVector } from "@favard/kernels";
import { hermiteTransform } from "@favard/polynomials";

const [MODES, STEPS, TAU, BETA] = [1024, 1000, 1e-3, 1];
const { nodes, weights, analyze, synthesize } = hermiteTransform(MODES);

/** Multiplies each entry of `u` by `exp(−i · angle)`, in place. */
function turn(u: ComplexVector, angle: (k: number, density: number) => number): ComplexVector {
  for (let k = 0; k < u.length; k++) {
    const { re, im } = u.get(k);
    const theta = angle(k, re * re + im * im);
    const [cos, sin] = [Math.cos(theta), Math.sin(theta)];
    u.set(k, { re: re * cos + im * sin, im: im * cos - re * sin });
  }
  return u;
}

const interact = (u: ComplexVector): ComplexVector =>
  turn(u, (_, density) => (TAU / 2) * BETA * density);
const swing = (u: ComplexVector): ComplexVector =>
  synthesize(turn(analyze(u), (k) => TAU * (k + 0.5)));

const packet = nodes.map((x) => Math.sqrt(8) * Math.exp(-((x + 25) ** 2) / 8));
let u = turn(ComplexVector.fromParts(packet), (k) => -nodes[k] / 2);
for (let step = 0; step < STEPS; step++) u = interact(swing(interact(u)));

const masses = u.toArray().map(({ re, im }, k) => weights[k] * (re * re + im * im));
/** Conserved: 16 √π. */
export const mass = masses.reduce((sum, entry) => sum + entry);
/** It swings like a particle, whatever the interaction: −25 cos t + ½ sin t. */
export const position = masses.reduce((sum, entry, k) => sum + nodes[k] * entry, 0) / mass;
console.log(`At t = ${STEPS * TAU}, the mass is ${mass} and the mean position ${position}`);
