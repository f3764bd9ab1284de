import type { Polygons } from "./polygons";

interface Property {
  readonly name: string;
  readonly type: string;
  /** The type of its length, if it is a list. */
  readonly lengthType?: string;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

/** Gives the next number, which is of `type`. It throws at the end of the file. */
type Next = (type: string) => number;

/** Each type of number under its two names, with its size and the way to read it. */
const TYPES = [
  [["char", "int8"], 1, "getInt8"],
  [["uchar", "uint8"], 1, "getUint8"],
  [["short", "int16"], 2, "getInt16"],
  [["ushort", "uint16"], 2, "getUint16"],
  [["int", "int32"], 4, "getInt32"],
  [["uint", "uint32"], 4, "getUint32"],
  [["float", "float32"], 4, "getFloat32"],
  [["double", "float64"], 8, "getFloat64"],
] as const;
const MAX_HEADER = 2 ** 16;

function textNumbers(body: ArrayBuffer): Next {
  const words = new TextDecoder().decode(body).matchAll(/\S+/g);
  return () => {
    const { value } = words.next();
    if (!value) throw new Error("The file is shorter than its header says");
    return Number(value[0]);
  };
}

function binaryNumbers(body: ArrayBuffer, isLittleEndian: boolean): Next {
  const view = new DataView(body);
  let at = 0;
  return (type) => {
    const found = TYPES.find(([[old, sized]]) => type === old || type === sized);
    if (!found) throw new Error(`There is no type called ${type}`);
    const [, size, method] = found;
    at += size;
    return view[method](at - size, isLittleEndian);
  };
}

function elementsOf(header: string): Element[] {
  const elements: Element[] = [];
  for (const line of header.split(/[\r\n]+/)) {
    const [keyword, ...words] = line.trim().split(/\s+/);
    if (keyword === "element")
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    if (keyword !== "property") continue;
    const [lengthType, type, name] = words[0] === "list" ? words.slice(1) : [undefined, ...words];
    elements.at(-1)?.properties.push({ name: `${name}`, type: `${type}`, lengthType });
  }
  // An element without properties takes no bytes, however many of it are claimed.
  return elements.filter(({ properties }) => properties.length > 0);
}

/** The faces of a PLY file, text or binary. Colours and other properties are passed over. */
export function readPly(bytes: ArrayBuffer): Polygons {
  const start = new TextDecoder("latin1").decode(bytes.slice(0, MAX_HEADER));
  const [, lineBreak] = /^ply[ \t]*(\r\n|\r|\n)/m.exec(start) ?? [];
  const end = new RegExp(`^end_header[ \\t]*(${lineBreak}|\\r?\\n)`, "m").exec(start);
  const [, format] = /^format +(ascii|binary_little_endian|binary_big_endian)/m.exec(start) ?? [];
  if (!lineBreak || !end || !format) throw new Error("The header is not whole");
  const body = bytes.slice(end.index + end[0].length);
  const next =
    format === "ascii" ? textNumbers(body) : binaryNumbers(body, format.includes("little"));

  const mesh: Polygons = { points: [], faces: [] };
  for (const { name: element, count, properties } of elementsOf(start.slice(0, end.index))) {
    for (let k = 0; k < count; k++) {
      const record = new Map<string, number[]>();
      for (const { name, type, lengthType } of properties) {
        const values: number[] = [];
        for (let left = lengthType ? next(lengthType) : 1; left > 0; left--)
          values.push(next(type));
        record.set(name, values);
      }
      if (element === "vertex")
        for (const axis of "xyz") mesh.points.push(record.get(axis)?.[0] ?? Number.NaN);
      if (element === "face")
        mesh.faces.push(record.get("vertex_indices") ?? record.get("vertex_index") ?? []);
    }
  }
  return mesh;
}
