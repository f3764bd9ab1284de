// Prints the row sums of the matrix in a file.
import { readDistributedMatrix } from "../../dist/index.js";

const A = await readDistributedMatrix(process.argv[2]);
const sums = A.gather(A.multiply(new Float64Array(A.rows).fill(1)));
if (sums) console.log(sums.join());
