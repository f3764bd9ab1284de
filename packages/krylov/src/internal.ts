// Plumbing that Favard's packages share. It may change in any release.
export { lobpcgBlock } from "./eigenpairs/lobpcg";
export { dominantVectors, type InvertedProblem } from "./eigenpairs/self-adjoint";
