// Factorisations in place, on the pattern of a matrix with sorted rows.
export { factorPiece, factorPieces } from "./pattern/pieces";
export { findDiagonal } from "./pattern/survey";
