// What is learnt of a matrix before it is factored.
import { REACH, raise, Search, Task } from "./task";

/** Fills `diagonal` and the reach. Its sum is the number of rows with no diagonal entry. */
export function findDiagonal(job: Task, start: i32, end: i32, sums: usize): void {
  const starts = job.matrix.starts;
  const columns = job.matrix.columns;
  const diagonal = job.diagonal;
  let reach = 0;
  let absent = 0;
  for (let i = start; i < end; i++) {
    const last = starts[i + 1];
    const middle = Search.find(columns, i, starts[i], last);
    diagonal[i] = middle;
    if (middle === last) absent++;
    else reach = max(reach, max(i - columns[starts[i]], columns[last - 1] - i));
  }
  raise(job.counters + REACH, reach);
  store<f64>(sums, absent);
}
