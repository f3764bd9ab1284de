// Formats that are not read, told by their first bytes so that none is taken for a table.
import { expected } from "../errors";

type Signatures = readonly (readonly [start: RegExp, description: string])[];

const SAVE_AGAIN = "load it, and save it again with save('A.mat', 'A', '-v7')";
const DECOMPRESS = "data; decompress it first";
const AS_MARKET = "write the matrix as Matrix Market";

/** These match bytes, written as `%` and two hexadecimal digits unless they are printable ASCII. */
const BINARY: Signatures = [
  [
    /^MATLAB 7\.3/,
    `a MAT-file of version 7.3, which only Node reads, from a file of its own; or ${SAVE_AGAIN}`,
  ],
  [/^MATLAB 5\.0/, "a MAT-file whose header is truncated or damaged"],
  [/^Octave-1-/, `Octave's own binary format; ${SAVE_AGAIN}`],
  [/^%89HDF/, "an HDF5 file that is not a MAT-file"],
  [/^CDF%0[125]/, "a NetCDF file"],
  [/^%d0%cf%11%e0/, "a spreadsheet; save it as CSV"],
  [/^BZh/, `bzip2 ${DECOMPRESS}`],
  [/^%fd7zXZ/, `xz ${DECOMPRESS}`],
  [/^\(%b5\/%fd/, `Zstandard ${DECOMPRESS}`],
  [/^%04"M%18/, `LZ4 ${DECOMPRESS}`],
  [/^%1f%9d/, `Unix compress ${DECOMPRESS}`],
  [/^7z%bc%af/, `7-Zip ${DECOMPRESS}`],
  [/^Rar!%1a/, `RAR ${DECOMPRESS}`],
  [/^PAR1%15/, "a Parquet file; save it as CSV"],
  [/^ARROW1%00/, "an Arrow file; save it as CSV"],
  [/^SQLite format 3%00/, "an SQLite database"],
  [/^%80%0[2-5]/, "a Python pickle; save the matrix with scipy.sparse.save_npz"],
  [
    /^(RD[AXB][23]%0a|X%0a%00%00%00|A%0a[23]%0a\d{6}%0a\d{6}%0a)/,
    `R's data; ${AS_MARKET} with writeMM`,
  ],
  [/^%PDF-/, "a PDF document"],
  [/^(%89PNG|%ff%d8%ff|GIF8[79]a)/, "an image"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer; fetch the file that it stands for"],
];

const TEXT: Signatures = [
  [/^\s*<(!doctype html|html)/i, "a web page; a download may have failed"],
  [/^\s*<(\?xml|VTKFile)/, "an XML file"],
  [/^\s*(\{\s*"|\[\s*[[{])/, "JSON"],
  [/^%?Mat Object:/, "PETSc's text view of a matrix; write it with a binary viewer"],
  [/^ply\s+(format|comment) /, "a PLY mesh"],
  [/^(ST)?C?N?OFF\s+(#.*\s+)*\d+ +\d+ +\d+\s/, "an OFF mesh"],
  [/^\s*solid\b.*\s+facet /, "an STL mesh"],
  [/^(mtllib \S+\.mtl|v( +-?[\d.]\S*){3}.*[\r\n]+(v[tn]?|f) )/m, "an OBJ mesh"],
  [/^\$MeshFormat/, "a Gmsh mesh"],
  [/^\s*MeshVersionFormatted/, "a Medit mesh"],
  [/^# vtk DataFile/, "a VTK file"],
  [/^FoamFile\s*\{/m, "an OpenFOAM file"],
  [/^\*(heading|node|element|matrix)\s*(,|$)/im, `an Abaqus input file; ${AS_MARKET}`],
  [/^(BEGIN BULK|DMIG[ ,*])/m, `a Nastran file; ${AS_MARKET}`],
  [/^NAME\b.*\s+ROWS\s*$/m, "a linear program in MPS format"],
  [/^@relation /im, "an ARFF file"],
  [/^\*vertices +\d/im, "a Pajek network"],
  [/^p (edge|sp|cnf|max|min) +\d+ +\d+/m, "a DIMACS file"],
];

function refuse(signatures: Signatures, head: string): void {
  const found = signatures.find(([start]) => start.test(head));
  if (found) expected("a matrix file of a known format", found[1]);
}

/** Throws, naming the format, if these bytes start one that is not read. */
export function refuseForeignBytes(head: Uint8Array): void {
  const spelled = Array.from(head.subarray(0, 32), (byte) =>
    byte >= 32 && byte < 127 ? String.fromCharCode(byte) : `%${byte.toString(16).padStart(2, "0")}`,
  );
  refuse(BINARY, spelled.join(""));
}

/** Throws, naming the format, if this text starts one that is not read. */
export function refuseForeignText(head: string): void {
  refuse(TEXT, head);
}
