import { expected } from "../errors";
import { parseNpz } from "../numpy/npz";
import type { MatrixFile, Reading } from "../read/reading";
import { Members, type Open } from "./members";
import { extract, listZip } from "./zip";

/** The matrix in a zip archive: NumPy's arrays, or a zipped matrix file. */
export function parseZip(bytes: Uint8Array, reading: Reading, open: Open): MatrixFile {
  const files = listZip(bytes);
  if (files.every(({ name }) => name.endsWith(".npy"))) return parseNpz(files, reading);
  if (files.some(({ name }) => name === "xl/workbook.xml" || name === "content.xml"))
    expected("a matrix file of a known format", "a spreadsheet; save it as CSV");
  const members = new Members(reading, open);
  for (const file of files) {
    const sink = members.sinkFor(file.name);
    if (sink) extract(file, reading.budget, sink);
  }
  return members.finish();
}
