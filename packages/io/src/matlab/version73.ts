// Version 7.3 is HDF5. Attributes give each variable's class, and the axes of arrays are reversed.
import type { Dataset, Entity, Group, Reference } from "h5wasm";
import { expected, quote } from "../errors";
import type { Budget } from "../read/budget";
import type { Reading } from "../read/reading";
import { checkedIndex, exactly, type Values } from "../stream/binary";
import { startsWith } from "../stream/sink";
import {
  denseByColumns,
  enterVariable,
  type Listing,
  MAX_NAME,
  mayHoldWanted,
  type Numbers,
  sparseByColumns,
  type Variable,
} from "../workspace/variable";
import { HEADER_BYTES } from "./layout";

const NUMERIC = /^(double|single|logical|u?int(8|16|32|64))$/;
/** HDF5's classes of types. */
const [INTEGER, FLOAT, COMPOUND, REFERENCE] = [0, 1, 6, 7];
/** The numbers that are fetched at once, so that no array need fit in the library's memory. */
const WINDOW = 2 ** 20;
/** Opening an object through the library costs about as much as reading this many numbers. */
const OBJECT_STEPS = 200;

/** Whether `head` starts a MAT-file of version 7.3. */
export function isMatlab73(head: Uint8Array): boolean {
  return ["\0\x02IM", "\x02\0MI"].some((mark) => startsWith(head, mark, HEADER_BYTES - 4));
}

function isGroup(entity: unknown): entity is Group {
  return (entity as Group | Dataset | null)?.type === "Group";
}

function isDataset(entity: unknown): entity is Dataset {
  return (entity as Group | Dataset | null)?.type === "Dataset";
}

function lengthOf({ shape }: Dataset): number {
  return (shape ?? [0]).reduce((a, b) => a * b, 1);
}

function attribute(entity: Group | Dataset, name: string): string | undefined {
  const found = entity.attrs[name];
  return found?.metadata.total_size === 1 && !found.metadata.vlen ? `${found.value}` : undefined;
}

/** The entries of `dataset`, fetched a window at a time, which is quick if they are taken in order. */
function valuesIn(dataset: Dataset, budget: Budget): Values {
  const { type, size, shape, compound_type: compound } = dataset.metadata;
  const parts = type === COMPOUND ? (compound?.members ?? []) : [{ name: "", type }];
  const names = parts.map(({ name }) => name).join();
  const areNumbers = parts.every((part) => part.type === INTEGER || part.type === FLOAT);
  if (!shape?.length || shape.length > 2 || !areNumbers || !["", "real,imag"].includes(names))
    expected(`an array of numbers in ${quote(dataset.path)}`, "other data");
  const [lines, height] = shape.length === 2 ? shape : [1, shape[0]];
  let window: ArrayLike<number | bigint | (number | bigint)[]> = [];
  let start = 0;
  function at(k: number, part: number): number {
    if (k < start || k >= start + window.length) {
      const [line, first] = [Math.floor(k / height), height > WINDOW ? k % height : 0];
      const across: [number, number] = [line, Math.min(lines, line + Math.ceil(WINDOW / height))];
      const along: [number, number] = [first, Math.min(height, first + WINDOW)];
      budget.inflate(size * (across[1] - line) * (along[1] - first));
      window = dataset.slice(shape?.length === 2 ? [across, along] : [along]) as typeof window;
      start = line * height + first;
    }
    const entry = window[k - start];
    const value = typeof entry === "object" ? entry[part] : entry;
    return typeof value === "bigint" ? exactly(value) : value;
  }
  if (type !== COMPOUND) return { field: "real", re: (k) => at(k, 0), im: () => 0 };
  return { field: "complex", re: (k) => at(k, 0), im: (k) => at(k, 1) };
}

/** The arrays `jc`, `ir` and `data` are compressed columns. A matrix of zeros has only the first. */
function sparseVariable(name: string, group: Group, rows: number, budget: Budget): Variable {
  const [jc, ir, data] = ["jc", "ir", "data"].map((key) => group.get(key));
  if (!isDataset(jc) || lengthOf(jc) === 0) expected(`column pointers in ${quote(name)}`, "none");
  const shape = [checkedIndex(rows, 2 ** 53, "a size"), lengthOf(jc) - 1];
  const numbers = (array: Entity | null): Numbers =>
    isDataset(array)
      ? { length: lengthOf(array), at: valuesIn(array, budget).re }
      : { length: 0, at: () => 0 };
  function values(count: number): Values {
    const { length } = numbers(data);
    if (length < count) expected(`${count} numbers in ${quote(name)}`, length);
    return isDataset(data) ? valuesIn(data, budget) : { field: "real", re: () => 0, im: () => 0 };
  }
  return {
    name,
    shape,
    isSparse: true,
    read: (how) =>
      sparseByColumns(
        { name, shape },
        { indices: numbers(ir), pointers: numbers(jc) },
        values,
        how,
      ),
  };
}

/** Walks through structs and cells, and passes over objects, functions and links. */
class Walk implements Listing {
  readonly arrays: Variable[] = [];
  readonly texts = new Map<string, string>();

  constructor(private readonly reading: Reading) {}

  read(entity: unknown, name: string, depth: number): void {
    const { budget } = this.reading;
    enterVariable(this.reading, depth);
    budget.step(OBJECT_STEPS);
    if (!isGroup(entity) && !isDataset(entity)) return;
    const kind = attribute(entity, "MATLAB_class") ?? "";
    if (isDataset(entity)) {
      this.readDataset(entity, kind, name, depth);
      return;
    }
    const rows = attribute(entity, "MATLAB_sparse");
    if (rows !== undefined) this.arrays.push(sparseVariable(name, entity, Number(rows), budget));
    else if (kind === "struct") {
      for (const field of entity.keys()) {
        const member = entity.get(field);
        // In an array of structs, each field is a list of references with no class.
        if (isDataset(member) && attribute(member, "MATLAB_class") === undefined)
          this.readReferences(member, (k) => `${name}(${k}).${field}`, depth);
        else this.read(member, `${name}.${field}`, depth + 1);
      }
    }
  }

  private readDataset(dataset: Dataset, kind: string, name: string, depth: number): void {
    const { budget } = this.reading;
    const length = lengthOf(dataset);
    // An empty array stores its size in place of numbers.
    const isEmpty = attribute(dataset, "MATLAB_empty") === "1";
    if (NUMERIC.test(kind)) {
      const sizes = isEmpty ? [0, 1].map(valuesIn(dataset, budget).re) : undefined;
      const shape = sizes ?? [...(dataset.shape ?? [])].reverse();
      if (
        shape.length < 2 ||
        !shape.every(Number.isInteger) ||
        (isEmpty && length === 2 && !shape.includes(0))
      )
        expected(`the size of ${quote(name)}`, shape.join("×") || "none");
      if (isEmpty && length > 2) return;
      const read: Variable["read"] = (how) => denseByColumns(shape, valuesIn(dataset, budget), how);
      this.arrays.push({ name, shape, isSparse: false, read });
    } else if (kind === "cell" && !isEmpty)
      this.readReferences(dataset, (k) => `${name}{${k}}`, depth);
    else if (kind === "char" && !isEmpty && length <= 4 * MAX_NAME && dataset.shape?.[1] === 1) {
      const { re } = valuesIn(dataset, budget);
      this.texts.set(name, String.fromCharCode(...Array.from({ length }, (_, k) => re(k))));
    }
  }

  private readReferences(list: Dataset, nameOf: (k: number) => string, depth: number): void {
    if (list.metadata.type !== REFERENCE) return;
    this.reading.budget.hold(OBJECT_STEPS * lengthOf(list));
    for (const [k, reference] of ([list.value].flat() as Reference[]).entries())
      this.read(list.dereference(reference), nameOf(k + 1), depth + 1);
  }
}

/** The arrays and texts of a MAT-file of version 7.3, which is open as `root`. */
export function listMatlab73(root: Group, reading: Reading): Listing {
  const walk = new Walk(reading);
  // `#refs#` holds the contents of cells, and `#subsystem#` those of objects.
  const names = root.keys().filter((name) => !name.startsWith("#"));
  const wanted = names.filter((name) => mayHoldWanted(name, reading));
  for (const name of wanted.length > 0 ? wanted : names) walk.read(root.get(name), name, 0);
  return walk;
}
