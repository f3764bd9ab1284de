// The C interface of MPI. The standard fixes its functions, but each implementation has its own
// types and values for handles.
import type { FavardError } from "@favard/kernels";
import koffi from "koffi";
import { librariesFor } from "./launcher";

/** MPI is not installed, or cannot be used. */
export class MpiError extends Error implements FavardError {
  override readonly name = "MpiError";
  readonly code = "FAVARD_MPI";
}

/** A communicator, type or operation: an address in Open MPI, and an integer in MPICH. */
type Handle = bigint | number;
type Bytes = ArrayBufferView;
type Transfer = (
  data: Bytes,
  count: number,
  type: Handle,
  peer: number,
  tag: number,
  world: Handle,
  request: Bytes,
) => number;

/** The functions and constants that Favard uses. On an error, MPI itself ends the job. */
export interface Library {
  /** The implementation and its version. */
  readonly version: string;
  readonly world: Handle;
  readonly double: Handle;
  readonly sum: Handle;
  readonly requestBytes: number;
  initialized(flag: Int32Array): number;
  initThread(argc: null, argv: null, wanted: number, provided: Int32Array): number;
  finalize(): number;
  abort(world: Handle, status: number): number;
  rank(world: Handle, rank: Int32Array): number;
  size(world: Handle, size: Int32Array): number;
  allreduce(
    from: Bytes,
    to: Bytes,
    count: number,
    type: Handle,
    operation: Handle,
    world: Handle,
  ): number;
  alltoall(
    from: Bytes,
    sent: number,
    type: Handle,
    to: Bytes,
    received: number,
    same: Handle,
    world: Handle,
  ): number;
  isend: Transfer;
  irecv: Transfer;
  waitAll(count: number, requests: Bytes): number;
}

type Loaded = ReturnType<typeof koffi.load>;

function hasSymbol(library: Loaded, symbol: string): boolean {
  try {
    library.symbol(symbol, "int");
    return true;
  } catch {
    return false;
  }
}

/** The first library that loads and has known handles. Vendors rename theirs, so its symbols tell its kind. */
function open(): { library: Loaded; isOpenMpi: boolean } {
  // As it loads, UCX rewrites the C library's memory calls as if no other thread ran. Node's threads
  // do run, and one that frees memory at that moment corrupts the heap.
  process.env.UCX_MEM_EVENTS ??= "no";
  const reasons: string[] = [];
  for (const name of librariesFor(process.env)) {
    try {
      // Open MPI's plug-ins look its symbols up globally.
      const library = koffi.load(name, { global: true });
      const isOpenMpi = hasSymbol(library, "ompi_mpi_comm_world");
      if (isOpenMpi || hasSymbol(library, "MPIR_Dup_fn")) return { library, isOpenMpi };
      reasons.push(`${name}: it has the interface of neither Open MPI nor MPICH`);
    } catch (error) {
      reasons.push(`${name}: ${(error as Error).message}`);
    }
  }
  throw new MpiError(
    "No MPI library could be loaded. Install Open MPI (on Debian: libopenmpi-dev and openmpi-bin) " +
      "or MPICH (libmpich-dev and mpich), or set FAVARD_MPI_LIBRARY to the path of yours. " +
      `These were tried:\n  ${reasons.join("\n  ")}`,
  );
}

/** Loads the MPI library, without starting MPI. */
export function loadLibrary(): Library {
  const { library, isOpenMpi } = open();
  const text = Buffer.alloc(8192);
  library.func("int MPI_Get_library_version(void *, void *)")(text, new Int32Array(1));
  const version = text
    .toString("latin1")
    .split(/[\0\n,]/)[0]
    .replace(/\s+/g, " ");
  const handle = (symbol: string, mpichValue: number): Handle =>
    isOpenMpi ? koffi.address(library.symbol(symbol, "int")) : mpichValue;
  const H = isOpenMpi ? "uintptr_t" : "int";
  const bind = (name: string, parameters: string): ((...args: unknown[]) => number) =>
    library.func(`int MPI_${name}(${parameters})`);
  const waitAll = bind("Waitall", "int, void *, uintptr_t");
  const ignoreStatuses = isOpenMpi ? 0 : 1;
  return {
    version,
    world: handle("ompi_mpi_comm_world", 0x44000000),
    double: handle("ompi_mpi_double", 0x4c00080b),
    sum: handle("ompi_mpi_op_sum", 0x58000003),
    requestBytes: isOpenMpi ? koffi.sizeof("void *") : 4,
    initialized: bind("Initialized", "void *"),
    initThread: bind("Init_thread", "void *, void *, int, void *"),
    finalize: bind("Finalize", ""),
    abort: bind("Abort", `${H}, int`),
    rank: bind("Comm_rank", `${H}, void *`),
    size: bind("Comm_size", `${H}, void *`),
    allreduce: bind("Allreduce", `void *, void *, int, ${H}, ${H}, ${H}`),
    alltoall: bind("Alltoall", `void *, int, ${H}, void *, int, ${H}, ${H}`),
    isend: bind("Isend", `void *, int, ${H}, int, int, ${H}, void *`),
    irecv: bind("Irecv", `void *, int, ${H}, int, int, ${H}, void *`),
    waitAll: (count, requests) => waitAll(count, requests, ignoreStatuses),
  };
}
