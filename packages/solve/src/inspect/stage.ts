import { Input } from "@favard/direct/internal";
import { type Csr, Traits } from "@favard/kernels/internal-data";
import { Arena } from "@favard/kernels/internal-heap";

/** The matrices that one solve has copied into the heap, so that its steps can share the copies. */
export class Stage {
  private readonly arena = new Arena();
  private readonly inputs = new Map<Csr, Input>();
  private readonly traits = new WeakMap<Csr, Traits>();

  /** What is known of `A`. It outlasts `clear`. */
  traitsOf(A: Csr): Traits {
    const traits = this.traits.get(A) ?? new Traits(A);
    this.traits.set(A, traits);
    return traits;
  }

  inputOf(A: Csr): Input {
    const input = this.inputs.get(A) ?? new Input(this.arena, this.traitsOf(A));
    this.inputs.set(A, input);
    return input;
  }

  /** Frees the copies, before an iteration needs the room and when the solve ends. */
  clear(): void {
    this.inputs.clear();
    this.arena.release();
  }
}
