import { PolicyError } from "../errors";
import { instantiate, type Kernel, MAX_THREADS, rangeOf } from "../threads/plan";
import type { Heap } from "./heap";
import type { Binary } from "./record";

const SHARED_WITH_MAXIMUM = 3;

/** The module in `bytes`, or an error that says what the page must allow. */
export function compile(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    // Browsers word a refusal differently, but only a refusal stops the empty module too.
    try {
      new WebAssembly.Module(bytes.subarray(0, 8));
    } catch {
      throw new PolicyError("WebAssembly", "script-src 'wasm-unsafe-eval'", { cause });
    }
    throw cause;
  }
}

/** The modules loaded so far. Each is compiled on first use, so a bundle holds only what it calls. */
export class KernelTable {
  /** Every export of every module, by id. */
  readonly functions: Kernel[] = [];
  /** The modules in the order that gives those ids. */
  readonly modules: WebAssembly.Module[] = [];
  private readonly loaded = new Map<Binary<unknown>, unknown>();

  /** The plan of the current round, which the kernels' threads share. */
  readonly plan: Int32Array;

  constructor(private readonly heap: Heap) {
    const bytes = 4 * rangeOf(MAX_THREADS);
    this.plan = new Int32Array(heap.shared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
  }

  /** The exports of `binary`, working on the shared heap. */
  load<Kernels>(binary: Binary<Kernels>): Kernels {
    const known = this.loaded.get(binary);
    if (known) return known as Kernels;
    const text = atob(binary.base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    if (this.heap.shared) bytes[binary.memoryFlags] = SHARED_WITH_MAXIMUM;
    const module = compile(bytes);
    const functions = instantiate(module, this.heap.memory, this.plan);
    const ids: Record<string, number> = {};
    for (const name in functions) ids[name] = this.functions.push(functions[name]) - 1;
    this.modules.push(module);
    const loaded = binary.bind(functions, (name) => ids[name]);
    this.loaded.set(binary, loaded);
    return loaded;
  }
}
