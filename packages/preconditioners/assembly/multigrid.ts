// Sparse products for building a multigrid hierarchy, and transfers between its levels.
export { adjoint, multiplyRows } from "./multigrid/products";
export { prolong, restrict } from "./multigrid/transfers";
