import { gunzipSink } from "../archive/gzip";
import { isTar, tarSink } from "../archive/tar";
import { expected } from "../errors";
import { harwellBoeingSink, isHarwellBoeing } from "../harwell-boeing/parse";
import { isMatlab, listVariables } from "../matlab/variables";
import { isMatlab4, listMatlab4 } from "../matlab/version4";
import { isMatrixMarket, matrixMarketSink } from "../matrix-market/parse";
import { NPY_MAGIC, parseNpy } from "../numpy/npy";
import { isOctaveText, listOctave } from "../octave/variables";
import { isPetsc, parsePetsc } from "../petsc/parse";
import type { MatrixFile, Reading } from "../read/reading";
import { collect, peek, type Sink, startsWith } from "../stream/sink";
import { tableSink } from "../table/parse";
import { decodeText, toUtf8 } from "../text/encoding";
import { readChosen } from "../workspace/choose";
import { refuseForeignBytes, refuseForeignText } from "./foreign";
import { parseZip } from "./zip-contents";

/** The bytes from which a format is told. */
const HEAD = 4096;
const MAX_DEPTH = 4;

function textSink(head: Uint8Array, reading: Reading): Sink<MatrixFile> {
  if (head.includes(0)) expected("a matrix file", "binary data of an unknown format");
  const text = decodeText(head);
  if (isOctaveText(text))
    return collect(reading.budget, (bytes) =>
      readChosen(listOctave(bytes, reading), "octave", reading),
    );
  if (isMatrixMarket(text)) return matrixMarketSink(reading);
  if (isHarwellBoeing(text)) return harwellBoeingSink(reading);
  // Whoever says where the numbers start knows what the file is.
  if (!reading.options.skipLines) refuseForeignText(text);
  return tableSink(reading);
}

/** A reader of any format, which it tells from the first bytes. */
export function recognize(reading: Reading): Sink<MatrixFile> {
  if (reading.depth > MAX_DEPTH) expected(`at most ${MAX_DEPTH} nested archives`, "more");
  const { budget } = reading;
  const inner = { ...reading, depth: reading.depth + 1 };
  return peek(HEAD, (head) => {
    if (startsWith(head, "\x1f\x8b")) return gunzipSink(recognize(inner), budget);
    if (isTar(head)) return tarSink(inner, recognize);
    if (startsWith(head, "PK\x03\x04"))
      return collect(budget, (bytes) => parseZip(bytes, inner, recognize));
    if (startsWith(head, NPY_MAGIC)) return collect(budget, (bytes) => parseNpy(bytes, reading));
    if (isMatlab(head))
      return collect(budget, (bytes) =>
        readChosen(listVariables(bytes, reading), "matlab", reading),
      );
    if (isPetsc(head)) return collect(budget, (bytes) => parsePetsc(bytes, reading));
    if (isMatlab4(head))
      return collect(budget, (bytes) => readChosen(listMatlab4(bytes, reading), "matlab", reading));
    refuseForeignBytes(head);
    return toUtf8(
      head,
      peek(HEAD, (text) => textSink(text, reading)),
    );
  });
}
