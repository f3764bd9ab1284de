// What this machine can do at most: its memory bandwidth, and WebAssembly's rate of arithmetic.
import { setThreads } from "@favard/kernels";
import { withArena } from "@favard/kernels/internal-heap";
import { VectorSpace } from "@favard/kernels/internal-spaces";
import { seconds } from "./measure";

/** Bytes a second that an update of vectors far larger than the caches moves. */
export function measureBandwidth(threads: number): number {
  setThreads(threads);
  return withArena((arena) => {
    const space = new VectorSpace(arena, 2 ** 24, "real");
    const [x, y] = space.vectors(2);
    space.view(x).fill(1);
    space.view(y).fill(1);
    const pass = (): number => seconds(() => [space.axpy(1, x, y), space.norm(y)]);
    return (24 * space.length) / Math.min(...Array.from({ length: 10 }, pass));
  });
}

/** As many independent chains as the registers hold, so that no operation waits for another. */
const CHAINS = 14;
const [GET, SET, TEE, LOOP, END, BRANCH_IF] = [0x20, 0x21, 0x22, 0x03, 0x0b, 0x0d];
const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];
const [SPLAT, FIRST_LANE] = [
  [0xfd, 0x14],
  [0xfd, 0x21, 0],
];
const [ADD, MULTIPLY] = [0xf0, 0xf2].map((code) => [0xfd, code, 1]);
const MINUS_ONE = [0x41, 1, 0x6b];

function withLength(bytes: readonly number[]): number[] {
  return [(bytes.length % 128) + 128, bytes.length >> 7, ...bytes];
}

/** A module whose `run(rounds, c)` adds `c` to half of the chains and multiplies the rest by it, each round. */
function arithmeticLoop(): (rounds: number, c: number) => number {
  const chains = Array.from({ length: CHAINS }, (_, k) => 3 + k);
  const code = [
    ...[1, CHAINS + 1, V128, GET, 1, ...SPLAT, SET, 2],
    // Each starts from another value, or the compiler would compute only one.
    ...chains.flatMap((k) => [GET, k - 1, GET, 2, ...ADD, SET, k]),
    ...[LOOP, 0x40],
    ...chains.flatMap((k) => [GET, k, GET, 2, ...(k % 2 ? ADD : MULTIPLY), SET, k]),
    ...[GET, 0, ...MINUS_ONE, TEE, 0, BRANCH_IF, 0, END],
    ...[GET, 2, ...chains.flatMap((k) => [GET, k, ...ADD]), ...FIRST_LANE, END],
  ];
  const bytes = Uint8Array.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...[1, ...withLength([1, 0x60, 2, I32, F64, 1, F64])],
    ...[3, ...withLength([1, 0])],
    ...[7, ...withLength([1, 3, ...Buffer.from("run"), 0, 0])],
    ...[10, ...withLength([1, ...withLength(code)])],
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.run as () => number;
}

/** Additions and multiplications of doubles a second on one thread, from registers alone. */
export function measurePeak(): number {
  const [run, rounds] = [arithmeticLoop(), 1e7];
  const times = Array.from({ length: 20 }, () => seconds(() => run(rounds, 1)));
  return (2 * CHAINS * rounds) / Math.min(...times);
}
