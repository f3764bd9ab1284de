// The strongly connected components of a matrix's graph, by Tarjan's search (1972) without recursion.
import { Ints, Sparse, Stack } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { fetchRows } from "../ordering/graph";

/**
 * Lists in `peeled` the vertices that no other needs, then those that only these need, and so on, and
 * returns their number. Unlike the search, it knows which rows come next, and can fetch them.
 */
function peel(A: Sparse, n: i32, rowOrder: Ints, peeled: Ints, needs: Ints, rows: Ints): i32 {
  needs.fill(n, 0);
  for (let v = 0; v < n; v++) {
    for (let k = A.starts[rowOrder[v]], end = A.starts[rowOrder[v] + 1]; k < end; k++)
      needs[A.columns[k]] += i32(A.columns[k] !== v);
  }
  let size = 0;
  for (let v = 0; v < n; v++) if (needs[v] === 0) peeled[size++] = v;
  for (let head = 0, fetched = 0; head < size; head++) {
    if (head === fetched) {
      for (const stop = min(head + 32, size); fetched < stop; fetched++)
        rows[fetched] = rowOrder[peeled[fetched]];
      fetchRows(A, rows, head, fetched, 0);
    }
    for (let k = A.starts[rows[head]], end = A.starts[rows[head] + 1]; k < end; k++) {
      const u = A.columns[k];
      needs[u] -= 1;
      peeled[size] = u;
      size += i32(needs[u] === 0);
    }
  }
  return size;
}

/**
 * Numbers the blocks so that row `rowOrder[j]` has entries only in the block of `j` and in earlier
 * ones, and returns their count. `work` has room for `6 n + 30` integers.
 */
export function findBlocks(A: Sparse, n: i32, rowOrder: Ints, blockOf: Ints, work: Address): i32 {
  Stack.reset(work);
  // The place of each vertex in `open`, from 1; 0 before it is met, and above all places once it has a block.
  const place = Stack.ints(n).fill(n, 0);
  const open = Stack.ints(n + 1);
  const path = Stack.ints(n);
  const cursors = Stack.ints(n);
  const lows = Stack.ints(n);
  const peeled = Stack.ints(n + 1);
  const last = peel(A, n, rowOrder, peeled, path, cursors);
  for (let k = 0; k < last; k++) place[peeled[k]] = n + 1;
  let count = 0;
  for (let root = 0, size = 0; root < n; root++) {
    if (place[root] !== 0) continue;
    for (let depth = 0, v = root, low = 0, k = 0; ; ) {
      if (place[v] === 0) {
        open[++size] = v;
        place[v] = low = size;
        k = A.starts[rowOrder[v]];
      }
      const end = A.starts[rowOrder[v] + 1];
      for (; k < end && place[A.columns[k]] !== 0; k++) low = min(low, place[A.columns[k]]);
      if (k < end) {
        path[depth] = v;
        cursors[depth] = k + 1;
        lows[depth++] = low;
        v = A.columns[k];
        continue;
      }
      if (low === place[v]) {
        for (; size >= low; size--) {
          blockOf[open[size]] = count;
          place[open[size]] = n + 1;
        }
        count++;
      }
      if (depth === 0) break;
      v = path[--depth];
      k = cursors[depth];
      low = min(low, lows[depth]);
    }
  }
  for (let k = last - 1; k >= 0; k--) blockOf[peeled[k]] = count++;
  return count;
}
