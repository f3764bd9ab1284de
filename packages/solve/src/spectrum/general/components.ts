// The parts of a directed graph within which every node reaches every other.
import type { Csr } from "@favard/kernels/internal-data";

/**
 * The strong components of the pattern of `A`, in an order that makes it block upper triangular.
 *
 * @see Tarjan, "Depth-first search and linear graph algorithms" (1972)
 */
export function strongComponents({ rows, rowPointers, colIndices }: Csr): Int32Array[] {
  // A node is numbered from 1 when it is reached, and beyond all others once it has its component.
  const [number, lowest, cursor] = [
    new Int32Array(rows),
    new Int32Array(rows),
    rowPointers.slice(),
  ];
  const components: Int32Array[] = [];
  const [path, waiting]: number[][] = [[], []];
  for (let root = rows - 1, count = 0; root >= 0; root--) {
    if (number[root] === 0) path.push(root);
    while (path.length > 0) {
      const i = path[path.length - 1];
      if (number[i] === 0) {
        number[i] = lowest[i] = ++count;
        waiting.push(i);
      }
      if (cursor[i] < rowPointers[i + 1]) {
        const j = colIndices[cursor[i]];
        if (number[j] === 0) path.push(j);
        else {
          lowest[i] = Math.min(lowest[i], lowest[j]);
          cursor[i]++;
        }
        continue;
      }
      path.pop();
      if (lowest[i] < number[i]) continue;
      const members = Int32Array.from(waiting.splice(waiting.lastIndexOf(i))).sort();
      for (const j of members) lowest[j] = rows + 1;
      components.push(members);
    }
  }
  return components.reverse();
}
