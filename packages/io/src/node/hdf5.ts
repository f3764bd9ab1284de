import { readSync } from "node:fs";
import { isFavardError } from "@favard/kernels";
import type { Group } from "h5wasm";
import { expected } from "../errors";

/** The part of a file in Emscripten's file system that says where its bytes come from. */
interface VirtualFile {
  usedBytes: number;
  stream_ops: object;
}

const NAME = "/input";

/** The innermost cause in the library's report of an error. */
function causeOf(error: unknown): string {
  const report = error instanceof Error ? error.message : "";
  return [...report.matchAll(/ in \w+\(\): (.{1,120})/g)].at(-1)?.[1] ?? report.slice(0, 120);
}

/**
 * What `work` finds in the HDF5 file of `size` bytes that is open as `fd`. The library is loaded at
 * the first call. It is the build without access to the disk, and is lent only this file, so the
 * links that HDF5 allows cannot make it read any other.
 */
export async function withHdf5<T>(fd: number, size: number, work: (root: Group) => T): Promise<T> {
  const { File, ready } = await import("h5wasm");
  const library = await ready;
  const { FS } = library;
  library.activate_throwing_error_handler();
  FS.writeFile(NAME, "");
  const virtual = FS.lookupPath(NAME, {}).node as unknown as VirtualFile;
  virtual.usedBytes = size;
  virtual.stream_ops = {
    ...virtual.stream_ops,
    read: (_: unknown, heap: Int8Array, offset: number, length: number, position: number) =>
      readSync(fd, heap, offset, length, position),
  };
  try {
    const file = new File(NAME, "r");
    try {
      return work(file);
    } finally {
      file.close();
    }
  } catch (error) {
    if (isFavardError(error)) throw error;
    return expected(
      "a whole MAT-file of version 7.3",
      `truncated or damaged data: ${causeOf(error)}`,
    );
  } finally {
    FS.unlink(NAME);
    library.deactivate_throwing_error_handler();
  }
}
