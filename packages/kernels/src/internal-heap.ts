// The WebAssembly heap, its kernels and its threads.
// Plumbing that Favard's packages share: it may change in any release.

export { type Corner, Padded } from "./dense/padded";
export { denseProduct, multiplyInHeap } from "./dense/tuned";
export * from "./layout/stored";
export { Arena, withArena } from "./runtime/arena";
export { compile } from "./runtime/kernel-table";
export { checkTime, withLimits } from "./runtime/limits";
export { Movable } from "./runtime/movable";
export * from "./runtime/record";
export { releaseHooks } from "./runtime/release";
export { Resident } from "./runtime/resident";
export { kernelsOf, runtime } from "./runtime/runtime";
export { Shelf, withShelves } from "./runtime/shelf";
export { Crew, type Region, runInRegion, teamSize, untilItFits } from "./runtime/team";
export * from "./runtime/views";
export { nodeBuiltin, workerRefused } from "./threads/host";
export { hostMemory } from "./threads/quota";
