// Plumbing that Favard's packages share. It may change in any release.
export { globalOf, numberNodes } from "./blocks/ghosts";
export { findSharedNodeSize, joinRows } from "./multigrid/across";
export { givenNodeSize } from "./multigrid/options";
export { type MultigridOutlook, multigridOutlook } from "./multigrid/outlook";
export { failTogether, inStep, isAgreed } from "./processes/agree";
export * from "./processes/share";
