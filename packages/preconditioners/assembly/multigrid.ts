// Coarsening: which couplings are strong, the aggregates or coarse nodes, and the prolongator.
export { joinAggregates, seedAggregates } from "./multigrid/aggregation";
export { closeSlots, weighSources } from "./multigrid/interpolation";
export { fitModes, linkMembers, restrictSizes } from "./multigrid/modes";
export { countProlongator, fillProlongator } from "./multigrid/prolongator";
export { turnBlocks } from "./multigrid/rotations";
export { numberCoarse, splitNodes } from "./multigrid/splitting";
export { dampDiagonal, weighCouplings } from "./multigrid/strength";
