import { customRecurrence } from "../src/index";
import { range } from "./compare";

export const tridiagonal = (n, entry, square = 1) =>
  customRecurrence({ diagonal: range(n, entry), lower: range(n, () => square) });

export const laplacian = (n) => tridiagonal(n, () => -2);

export const laplacianZeros = (n) =>
  range(n, (j) => -4 * Math.sin(((n - j) * Math.PI) / (2 * n + 2)) ** 2);
