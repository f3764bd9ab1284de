// Plumbing that Favard's packages share. It may change in any release.
export { findSharedNodeSize } from "./multigrid/across";
export { type MultigridOutlook, multigridOutlook } from "./multigrid/outlook";
export { failTogether, inStep, isAgreed } from "./processes/agree";
export * from "./processes/share";
