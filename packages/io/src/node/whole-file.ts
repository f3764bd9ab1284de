import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { access, chmod, constants, readlink, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { createGzip } from "node:zlib";
import { ArgumentTypeError } from "@favard/kernels";
import { checkOptions, describe } from "@favard/kernels/internal-checks";
import { checkPath } from "./read";

/** How to write a file. */
export interface WholeFileOptions {
  /** Gives up the write, leaving any earlier file as it was. */
  readonly signal?: AbortSignal;
}

function checkSignal(name: string, value: unknown): void {
  if (!(value instanceof AbortSignal))
    throw new ArgumentTypeError(name, "an AbortSignal", describe(value));
}

const DESCRIPTOR = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/;
const MAX_LINKS = 40;

/** Node cannot write 2 GiB in one call. */
const PIECE_BYTES = 2 ** 26;

function* inPieces(chunks: Iterable<string | Uint8Array>): Generator<string | Uint8Array> {
  for (const chunk of chunks) {
    if (typeof chunk === "string" || !(chunk?.length > PIECE_BYTES)) yield chunk;
    else
      for (let at = 0; at < chunk.length; at += PIECE_BYTES)
        yield chunk.subarray(at, at + PIECE_BYTES);
  }
}

/** The open file that `name` stands for, as `/dev/stdout` does for 1. */
async function descriptorOf(name: string): Promise<number | undefined> {
  let path = resolve(name);
  for (let links = 0; links < MAX_LINKS; links++) {
    const match = DESCRIPTOR.exec(path);
    if (match) return Number(match[1]);
    const target = await readlink(path).catch(() => undefined);
    if (target === undefined) break;
    path = resolve(dirname(path), target);
  }
  return undefined;
}

/**
 * Writes a file whole or not at all, by renaming a finished copy; gzipped if `path` ends in `.gz`.
 * A link is followed, and a device, a pipe or an open file such as `/dev/stdout` is written directly.
 */
export async function writeWholeFile(
  path: string | URL,
  contents: string | Uint8Array | Iterable<string | Uint8Array>,
  options: WholeFileOptions = {},
): Promise<void> {
  checkPath(path);
  checkOptions(options, { signal: checkSignal });
  const name = typeof path === "string" ? path : fileURLToPath(path);
  const isWhole = typeof contents === "string" || contents instanceof Uint8Array;
  const chunks = inPieces(isWhole ? [contents] : contents);
  const stages = (): NodeJS.ReadWriteStream[] => (/\.gz$/i.test(name) ? [createGzip()] : []);
  async function pour(file: string, flush: boolean): Promise<void> {
    const output = createWriteStream(file, { flush });
    const closed = new Promise<void>((done) => output.once("close", done));
    await pipeline([Readable.from(chunks), ...stages(), output], options).finally(() => closed);
  }

  const existing = await stat(name).catch(() => undefined);
  const fd = existing && (await descriptorOf(name));
  // Opening it again would lose its position, and with that what a shell's `>>` has kept.
  if (fd === 1 || fd === 2 || (fd !== undefined && existing?.isFile())) {
    const output =
      fd === 1
        ? process.stdout
        : fd === 2
          ? process.stderr
          : createWriteStream("", { fd, autoClose: false });
    return pipeline([Readable.from(chunks), ...stages(), output], options);
  }
  if (existing && !existing.isFile()) return pour(name, false);
  if (existing) await access(name, constants.W_OK);
  const target = existing ? await realpath(name) : name;
  const draft = join(dirname(target), `.${randomUUID()}.part`);
  try {
    await pour(draft, true);
    if (existing) await chmod(draft, existing.mode);
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    if (error instanceof Error && "syscall" in error) Object.assign(error, { path: name });
    throw error;
  }
}
