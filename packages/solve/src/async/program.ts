import { nodeBuiltin } from "@favard/kernels/internal-heap";
import { gzipped } from "../generated/solver.worker";

let program: Promise<string> | undefined;

async function inflate(): Promise<string> {
  const text = atob(gzipped);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  // Jest's stand-in for a page has Node's modules, but not the streams of a real page.
  const zlib = nodeBuiltin("node:zlib");
  if (zlib) return String(zlib.gunzipSync(bytes));
  return new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")),
  ).text();
}

/** The text of the worker. It holds all the solvers, so the bundle keeps it compressed. */
export function workerProgram(): Promise<string> {
  program ??= inflate();
  return program;
}
