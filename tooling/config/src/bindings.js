// Writes the TypeScript side of a module's records and kernels, from what the compiler found in it.

/** For each type of field: how a `DataView` names it. Classes and addresses are 32-bit words. */
const ACCESS = {
  f64: "Float64",
  f32: "Float32",
  i32: "Int32",
  u32: "Uint32",
  usize: "Uint32",
  bool: "Uint8",
};

/**
 * A field or a parameter. Its `type` is the one that TypeScript sees.
 *
 * @typedef {{ name: string, type: string, access: string, offset: number, initial?: string }} Member
 */

/** The compiler's own objects have no usable types. @typedef {ReturnType<typeof JSON.parse>} Node */

/**
 * @param {Node} declaration
 * @param {Node} resolved
 * @param {number} offset
 * @returns {Member}
 */
function memberOf(declaration, resolved, offset = 0) {
  const isAddress =
    resolved.classReference || declaration.type?.name?.identifier.text === "Address";
  const kind = resolved.classReference ? "usize" : resolved.toString();
  return {
    name: declaration.name.text,
    type: isAddress ? "Address" : kind === "bool" ? "boolean" : "number",
    access: ACCESS[/** @type {keyof typeof ACCESS} */ (kind)],
    offset,
    initial: declaration.initializer?.range.toString(),
  };
}

/**
 * The fields of a class, with those of its base.
 *
 * @param {Node} instance
 * @returns {Member[]}
 */
function fieldsOf(instance) {
  const own = Array.from(instance.members?.values() ?? [])
    .filter((member) => member.isField && member.instance)
    .map((member) =>
      memberOf(member.fieldDeclaration, member.instance.type, member.instance.memoryOffset),
    );
  return own.sort((a, b) => a.offset - b.offset);
}

/**
 * @param {string} name
 * @param {Member[]} fields
 * @param {number} bytes
 */
function recordSource(name, fields, bytes) {
  const each = (/** @type {(field: Member) => string} */ write) => fields.map(write).join(" ");
  const place = (/** @type {Member} */ field) => `at + ${field.offset}`;
  const order = (/** @type {Member} */ field) => (field.access === "Uint8" ? "" : ", true");
  const value = (/** @type {Member} */ { name, initial, type }) => {
    const given =
      initial === undefined
        ? `fields.${name}`
        : `(fields.${name} ?? ${/^changetype/.test(initial) ? 0 : initial})`;
    return type === "boolean" ? `${given} ? 1 : 0` : given;
  };
  const cast = { Address: " as Address", boolean: " !== 0", number: "" };
  // The writer stands alone, so that a bundle holds no reader that it does not call.
  return `export type ${name} = { ${each((f) => `${f.name}${f.initial === undefined ? "" : "?"}: ${f.type};`)} };
function write${name}(view: DataView, at: Address, fields: ${name}): void {
  ${each((f) => `view.set${f.access}(${place(f)}, ${value(f)}${order(f)});`)}
}
export const ${name}: RecordType<${name}> = {
  bytes: ${bytes},
  write: write${name},
  read: (view, at) => ({ ${each((f) => `${f.name}: view.get${f.access}(${place(f)}${order(f)})${cast[/** @type {keyof typeof cast} */ (f.type)]},`)} }),
};\n`;
}

/**
 * The classes that TypeScript can fill: those with fields, all of them of plain types.
 *
 * @param {Node} program
 */
function recordsOf(program) {
  /** @type {Map<string, string>} */
  const sources = new Map();
  for (const instance of program.instancesByName.values()) {
    if (instance.nextMemoryOffset === undefined || /^~lib\/(?!@favard)/.test(instance.internalName))
      continue;
    const fields = fieldsOf(instance);
    if (fields.length === 0 || fields.some(({ access }) => !access)) continue;
    const { name } = instance.prototype;
    const source = recordSource(name, fields, instance.nextMemoryOffset);
    if (source !== (sources.get(name) ?? source)) throw new Error(`Two records are named ${name}`);
    sources.set(name, source);
  }
  return sources;
}

/**
 * The type of one export, and the expression that binds it.
 *
 * @param {string} name
 * @param {Node} prototype
 */
function kernelOf(name, prototype) {
  const [{ signature }] = prototype.instances.values();
  const parameters = /** @type {Node[]} */ (prototype.declaration.signature.parameters).map(
    (node, k) => memberOf(node, signature.parameterTypes[k]),
  );
  if (parameters[0]?.name === "job") {
    const { prototype, nextMemoryOffset } = signature.parameterTypes[0].classReference;
    const value = `{ id: idOf("${name}"), bytes: ${nextMemoryOffset}, write: write${prototype.name} }`;
    return { type: `Chunked<${prototype.name}>`, value };
  }
  const { returnType } = signature;
  const result = returnType.classReference
    ? "Address"
    : ({ void: "void", bool: "boolean" }[String(returnType)] ?? "number");
  const call = `raw.${name}(${parameters.map((p) => (p.type === "boolean" ? `named.${p.name} ? 1 : 0` : `named.${p.name}`)).join(", ")})`;
  return {
    type: `(named: { ${parameters.map((p) => `${p.name}: ${p.type};`).join(" ")} }) => ${result}`,
    value: `(named) => ${{ Address: `(${call} >>> 0) as Address`, boolean: `${call} !== 0` }[result] ?? call}`,
  };
}

/**
 * The declarations of the records and of the type `Kernels`, and the function that binds the exports.
 *
 * @param {Node} program - The compiler's, once it has compiled the module.
 * @param {readonly string[]} names - The module's exports.
 */
export function bindingsOf(program, names) {
  const entry = Array.from(program.filesByName.values()).findLast(
    ({ source }) => source.sourceKind === 1,
  );
  const kernels = names.map((name) => ({ name, ...kernelOf(name, entry.lookupExport(name)) }));
  const isChunked = kernels.some(({ type }) => type.startsWith("Chunked"));
  const isCalled = kernels.some(({ type }) => !type.startsWith("Chunked"));
  return {
    types: ["Address", "Binary", ...(isChunked ? ["Chunked"] : []), "RecordType"],
    declarations: `${Array.from(recordsOf(program).values()).join("")}export interface Kernels {
${kernels.map(({ name, type }) => `  readonly ${name}: ${type};\n`).join("")}}\n`,
    bind: `(${isCalled ? "raw" : "_"}${isChunked ? ", idOf" : ""}) => ({\n${kernels.map(({ name, value }) => `    ${name}: ${value},\n`).join("")}  })`,
  };
}
