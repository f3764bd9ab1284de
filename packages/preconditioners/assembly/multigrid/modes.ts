// Modes are the vectors that coarse levels must reproduce. Each node has a block of them, with a
// row for each of its unknowns and a column for each mode.
import { Address } from "@favard/kernels/assembly/core/job";
import { Block } from "../shared/block";
import { Job, NONE, Words } from "../shared/matrix";

/** A mode that keeps less than this of its length in orthogonalisation adds nothing to an aggregate. */
const DEPENDENT: f64 = 1e-10;

@unmanaged
class Linking extends Job {
  owners: Address;
  heads: Address;
  links: Address;
}

/** Chains the nodes of each aggregate. Runs in turn. */
export function linkMembers(job: Linking, start: usize, end: usize, _sums: usize): void {
  const heads = job.heads;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const owner = Words.get(job.owners, i);
    if (owner === NONE) continue;
    Words.set(job.links, i, Words.get(heads, owner));
    Words.set(heads, owner, i);
  }
}

@unmanaged
class Fitting extends Job {
  heads: Address;
  links: Address;
  modes: Address;
  height: usize;
  width: usize;
  coarse: Address;
}

/** The inner product of modes `p` and `q` over the chain from `head`. */
function dot(job: Fitting, head: usize, p: usize, q: usize): f64 {
  const step: usize = 8 * job.height;
  let sum: f64 = 0;
  for (let i = head; i !== NONE; i = Words.get(job.links, i)) {
    const block = job.modes + i * step * job.width;
    for (let at = block; at < block + step; at += 8)
      sum += load<f64>(at + p * step) * load<f64>(at + q * step);
  }
  return sum;
}

/** Adds `factor` times mode `p` to `keep` times mode `q`, over the chain from `head`. */
function combine(job: Fitting, head: usize, factor: f64, p: usize, keep: f64, q: usize): void {
  const step: usize = 8 * job.height;
  for (let i = head; i !== NONE; i = Words.get(job.links, i)) {
    const block = job.modes + i * step * job.width;
    for (let at = block; at < block + step; at += 8) {
      store<f64>(
        at + q * step,
        keep * load<f64>(at + q * step) + factor * load<f64>(at + p * step),
      );
    }
  }
}

/**
 * Factors the modes on each aggregate as Q R, by Gram and Schmidt. Q overwrites them, and R is the
 * coarse node's block.
 */
export function fitModes(job: Fitting, start: usize, end: usize, _sums: usize): void {
  const count = job.width;
  for (let a = job.row(start), last = job.row(end); a < last; a++) {
    const head = Words.get(job.heads, a);
    const R = job.coarse + 8 * count * count * a;
    Block.zero(R, 8 * count * count);
    for (let q: usize = 0; q < count; q++) {
      const before = sqrt(dot(job, head, q, q));
      for (let p: usize = 0; p < q; p++) {
        const part = dot(job, head, p, q);
        combine(job, head, -part, p, 1, q);
        store<f64>(R + 8 * (q * count + p), part);
      }
      const after = sqrt(dot(job, head, q, q));
      const isNew = after > DEPENDENT * before;
      combine(job, head, 0, q, isNew ? 1 / after : 0, q);
      if (isNew) store<f64>(R + 8 * (q * count + q), after);
    }
  }
}

/** `T` is 0 for identities. */
@unmanaged
class Restriction extends Job {
  owners: Address;
  T: Address;
  height: usize;
  width: usize;
  sizes: Address;
  coarse: Address;
}

/**
 * Adds the diagonal of `Tᵀ S T` to the coarse sizes, where S is the diagonal matrix of the sizes.
 * Runs in turn.
 */
export function restrictSizes(job: Restriction, start: usize, end: usize, _sums: usize): void {
  const T = job.T;
  const height = job.height;
  const width = job.width;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const owner = Words.get(job.owners, i);
    if (owner === NONE) continue;
    const sizes = job.sizes + 8 * height * i;
    for (let c: usize = 0; c < width; c++) {
      let sum = T ? 0 : load<f64>(sizes + 8 * c);
      for (let r: usize = 0; T && r < height; r++) {
        const entry = load<f64>(T + 8 * ((i * width + c) * height + r));
        sum += entry * entry * load<f64>(sizes + 8 * r);
      }
      const target = job.coarse + 8 * (owner * width + c);
      store<f64>(target, load<f64>(target) + sum);
    }
  }
}
