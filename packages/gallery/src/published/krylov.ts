// The problems on which the general Krylov methods were first shown.
import { ComplexVector, type SparseMatrix } from "@favard/kernels";
import { checkInteger, checkNumber } from "@favard/kernels/internal-checks";
import { convectionDiffusion } from "../grid/problems";
import { sampleOnGrid } from "../grid/sample";
import { assemble, type LinearSystem } from "./system";

const { PI, cos, exp, sin, sqrt } = Math;

/**
 * A normal matrix of order 80 whose eigenvalues lie on the ellipse with centre 1, major semi-axis
 * 0.8 and foci `1 ± focalOffset`, with `b = A·1`.
 *
 * @see Saad, "Krylov subspace methods for solving large unsymmetric linear systems" (1981), §5.1
 */
export function ellipseProblem(focalOffset: number): LinearSystem {
  checkNumber("focalOffset", focalOffset, "a number from 0 to 0.8", (e) => e >= 0 && e <= 0.8);
  const A = assemble(80, (add) => {
    for (let k = 0; k < 40; k++) {
      const d = 0.2 + (1.6 * k) / 39;
      const e = sqrt(Math.max(0, 0.64 - focalOffset ** 2) * Math.max(0, 1 - (d - 1) ** 2 / 0.64));
      add(2 * k, 2 * k, d);
      add(2 * k, 2 * k + 1, e);
      add(2 * k + 1, 2 * k, -e);
      add(2 * k + 1, 2 * k + 1, d);
    }
  });
  return { A, b: A.multiply(new Float64Array(80).fill(1)) };
}

/**
 * `−Δu + 2p₁uₓ + 2p₂u_y − p₃u = f` on 63² points, for `u = x eˣʸ sin πx sin πy`.
 *
 * @see Bai, Hu and Reichel, "A Newton basis GMRES implementation" (1994), §4
 */
export function indefiniteConvectionProblem(p1: number, p2: number, p3: number): LinearSystem {
  const A = convectionDiffusion([63, 63], { velocity: [2 * p1, 2 * p2], reaction: -p3 });
  function f(x: number, y: number): number {
    const [sx, cx, sy, cy] = [sin(PI * x), PI * cos(PI * x), sin(PI * y), PI * cos(PI * y)];
    const ux = ((1 + x * y) * sx + x * cx) * sy;
    const uy = x * sx * (x * sy + cy);
    const uxx = ((2 * y + x * y * y - PI * PI * x) * sx + 2 * (1 + x * y) * cx) * sy;
    const uyy = x * sx * ((x * x - PI * PI) * sy + 2 * x * cy);
    return (exp(x * y) * (2 * p1 * ux + 2 * p2 * uy - uxx - uyy - p3 * x * sx * sy)) / 64 ** 2;
  }
  return { A, b: sampleOnGrid([63, 63], f) };
}

/**
 * `−Δu + v·∇u` on 39³ points, not times `h²`, for `v = (0, 250, 500)/√5` and
 * `u = x(1−x) y(1−y) z(1−z)`. Its paper shifts it by 0, 200, …, 1000.
 *
 * @see van Gijzen, Sleijpen and Zemke, "Flexible and multi-shift induced dimension reduction
 * algorithms for solving large sparse linear systems" (2015), §7.3
 */
export function shiftedConvectionProblem(): LinearSystem {
  const shape = [39, 39, 39];
  const A = convectionDiffusion(shape, { velocity: [0, 250 / sqrt(5), 500 / sqrt(5)] }).scale(1600);
  return {
    A,
    b: A.multiply(sampleOnGrid(shape, (x, y, z) => x * (1 - x) * y * (1 - y) * z * (1 - z))),
  };
}

/**
 * `−Δu − 1000 uₓ` on 50³ points, for `u = eˣʸᶻ sin πx sin πy sin πz`. It is nearly skew-symmetric.
 *
 * @see Tanio and Sugihara, "GBi-CGSTAB(s, L): IDR(s) with higher-order stabilization
 * polynomials" (2010), §5.1
 */
export function strongConvectionProblem(): LinearSystem {
  const shape = [50, 50, 50];
  const A = convectionDiffusion(shape, { velocity: [-1000, 0, 0] });
  return {
    A,
    b: A.multiply(
      sampleOnGrid(shape, (x, y, z) => exp(x * y * z) * sin(PI * x) * sin(PI * y) * sin(PI * z)),
    ),
  };
}

/**
 * `−Δu − 4.16² u − 0.1 uₓ` on 200² points of `[0, π]²`, for `u = sin(√(4.16² − ½) x) cos(y/2)`. Its
 * paper does not state the domain.
 *
 * @see Tanio and Sugihara, "GBi-CGSTAB(s, L): IDR(s) with higher-order stabilization
 * polynomials" (2010), §5.2
 */
export function convectedWaveProblem(): LinearSystem {
  const A = convectionDiffusion([200, 200], {
    velocity: [-0.1 * PI, 0],
    reaction: -((4.16 * PI) ** 2),
  });
  return {
    A,
    b: A.multiply(
      sampleOnGrid([200, 200], (x, y) => sin(sqrt(4.16 ** 2 - 0.5) * PI * x) * cos((PI * y) / 2)),
    ),
  };
}

/**
 * The complex Toeplitz matrix of order 200 with diagonals 3.6i, 4, 0, 1 and 0.7, and `b = i·1`.
 *
 * @see van Gijzen and Sonneveld, "An elegant IDR(s) variant that efficiently exploits
 * bi-orthogonality properties" (2008), §4.2
 */
export function complexToeplitzProblem(): LinearSystem<"complex"> {
  const diagonals = [
    [-1, { re: 0, im: 3.6 }],
    [0, 4],
    [2, 1],
    [3, 0.7],
  ] as const;
  const A = assemble<"complex">(200, (add) => {
    for (const [offset, value] of diagonals) {
      for (let i = Math.max(0, -offset); i < Math.min(200, 200 - offset); i++)
        add(i, i + offset, value);
    }
  });
  return { A, b: ComplexVector.fromParts(new Float64Array(200), new Float64Array(200).fill(1)) };
}

/**
 * `−ε Δu + w·∇u = 0` on `(−1, 1)²` by bilinear elements with no stabilisation, 255² unknowns, for
 * `w = (−sin 30°, cos 30°)` and `u = 1` on the right edge and the right half of the bottom one.
 *
 * @see van Gijzen and Sonneveld, "An elegant IDR(s) variant that efficiently exploits
 * bi-orthogonality properties" (2008), §5.2
 */
export function boundaryLayerProblem(epsilon: number): LinearSystem {
  checkNumber("epsilon", epsilon);
  const [n, h] = [255, 2 ** -7];
  const [mass, stiffness, slope] = [
    [h / 6, (2 * h) / 3, h / 6],
    [-1 / h, 2 / h, -1 / h],
    [-0.5, 0, 0.5],
  ];
  const b = new Float64Array(n * n);
  const A = assemble(n * n, (add) => {
    for (let row = 0; row < n * n; row++) {
      for (let neighbor = 0; neighbor < 9; neighbor++) {
        const [p, q] = [neighbor % 3, Math.floor(neighbor / 3)];
        const [i, j] = [(row % n) + p - 1, Math.floor(row / n) + q - 1];
        const diffusive = epsilon * (stiffness[p] * mass[q] + mass[p] * stiffness[q]);
        const value = diffusive - 0.5 * slope[p] * mass[q] + cos(PI / 6) * mass[p] * slope[q];
        if (i >= 0 && i < n && j >= 0 && j < n) add(row, i + n * j, value);
        else if (i === n || (j < 0 && i > n >> 1)) b[row] -= value;
      }
    }
  });
  return { A, b };
}

/**
 * `Δu + d uₓ` on a periodic unit square of `n²` points, not times `h²`. It is singular: both it and
 * its transpose take constants to zero.
 *
 * @see Abe and Zhang, "A variant algorithm of the Orthomin(m) method for solving linear systems" (2008), §3.2
 */
export function periodicConvectionDiffusion(n: number, d: number): SparseMatrix<"real"> {
  checkInteger("n", n, 1);
  checkNumber("d", d);
  return assemble(n * n, (add) => {
    for (let row = 0; row < n * n; row++) {
      const i = row % n;
      add(row, row, -4 * n * n);
      for (const side of [-1, 1]) {
        add(row, row - i + ((i + side + n) % n), n * n + (side * d * n) / 2);
        add(row, (row + side * n + n * n) % (n * n), n * n);
      }
    }
  });
}
