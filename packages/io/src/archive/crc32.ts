/** Entry `256 t + b` is the remainder of the byte `b` followed by `t` zero bytes. */
let table: Int32Array | undefined;

function buildTable(): Int32Array {
  const remainders = new Int32Array(4 * 256);
  for (let k = 0; k < remainders.length; k++) {
    let remainder = k < 256 ? k : remainders[k - 256];
    for (let bit = 0; bit < 8; bit++)
      remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    remainders[k] = remainder;
  }
  return remainders;
}

/** The checksum of gzip and zip, carried on from `previous`. fflate does not verify it. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  table ??= buildTable();
  const T = table;
  let crc = ~previous;
  let k = 0;
  for (; k + 4 <= bytes.length; k += 4) {
    crc ^= bytes[k] | (bytes[k + 1] << 8) | (bytes[k + 2] << 16) | (bytes[k + 3] << 24);
    crc =
      T[768 + (crc & 255)] ^
      T[512 + ((crc >>> 8) & 255)] ^
      T[256 + ((crc >>> 16) & 255)] ^
      T[crc >>> 24];
  }
  for (; k < bytes.length; k++) crc = T[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
