// The dense kernels on whole matrices. The first member of a team leads, and the others help it.

import { Ints } from "../core/arrays";
import { Address } from "../core/job";
import { FINISHED, help, join, stop, TeamJob } from "../team/team";
import { eliminate } from "./eliminate";
import { Reflector, reflect, Staircase } from "./householder";
import { Num } from "./numbers";
import { Panel } from "./panel";
import { ADD, multiply, OVERWRITE, ProductHelper } from "./product";

/** `runDense` numbers the tasks alike. */
const PRODUCT = 0;
const SUBTRACTION = 1;
const ELIMINATION = 2;

@unmanaged
export class DenseTask extends TeamJob {
  /** Set by whichever member comes first, and so leads. */
  isLed: i32 = 0;
  kind: i32;
  record: Address = 0;
  /** For a product, `C`; for QR, the identity that becomes `Q`. */
  result: Address = 0;
  stride: usize = 0;
  rows: i32 = 0;
  cols: i32 = 0;
  /** For a product, the inner size. An elimination leaves here the pivots that it took. */
  count: i32 = 0;
  a: Address = 0;
  aStride: usize = 0;
  b: Address = 0;
  bStride: usize = 0;
}

function formQ<S>(task: DenseTask, staircase: Staircase<S>): void {
  const offsets: Ints = staircase.reflectors;
  for (let j = 0; j < task.cols; j++) {
    for (let k = j; k >= 0; k--) {
      const reflector = changetype<Reflector>(staircase.base + usize(offsets[k]));
      const column = Num.at<S>(task.result, k) + usize(j) * task.stride;
      reflect<S>(reflector.tau, reflector.v(), reflector.length, column);
    }
  }
}

/** A member's part in a dense task. */
export function runDense<S>(task: DenseTask, member: usize): void {
  join(task, member);
  if (atomic.xchg<i32>(changetype<usize>(task), 1, offsetof<DenseTask>("isLed")) !== 0) {
    help(changetype<ProductHelper<S>>(task));
    return;
  }
  if (task.kind === PRODUCT || task.kind === SUBTRACTION) {
    const flags = task.kind === PRODUCT ? OVERWRITE | ADD : 0;
    multiply<S>(
      task.result,
      task.stride,
      task.rows,
      task.cols,
      task.count,
      task.a,
      task.aStride,
      task.b,
      task.bStride,
      sizeof<S>(),
      flags,
    );
  } else if (task.kind === ELIMINATION) task.count = eliminate(changetype<Panel<S>>(task.record));
  else {
    const staircase = changetype<Staircase<S>>(task.record);
    staircase.triangularize();
    if (staircase.rank === task.cols) formQ(task, staircase);
  }
  stop(FINISHED);
}
