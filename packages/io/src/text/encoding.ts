import { type Sink, startsWith } from "../stream/sink";

let utf8: TextDecoder | undefined;

/** `bytes` as UTF-8. Numbers are ASCII, so a legacy code page can only garble a comment. */
export function decodeText(bytes: Uint8Array): string {
  utf8 ??= new TextDecoder();
  return utf8.decode(bytes);
}

/** UTF-16 is told by its mark, or else by the zero halves of its ASCII characters. */
function utf16In(head: Uint8Array): string | undefined {
  if (startsWith(head, "\xff\xfe")) return "utf-16le";
  if (startsWith(head, "\xfe\xff")) return "utf-16be";
  const zeros = [0, 0];
  for (let k = 0; k < head.length; k++) if (head[k] === 0) zeros[k % 2]++;
  if (Math.max(...zeros) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Passes the text that starts with `head` to `inner` as UTF-8, without a byte-order mark. */
export function toUtf8<T>(head: Uint8Array, inner: Sink<T>): Sink<T> {
  const encoding = utf16In(head);
  if (encoding) {
    const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
    return {
      write: (chunk) => inner.write(encoder.encode(decoder.decode(chunk, { stream: true }))),
      end() {
        inner.write(encoder.encode(decoder.decode()));
        return inner.end();
      },
    };
  }
  let mark = startsWith(head, "\xef\xbb\xbf") ? 3 : 0;
  return {
    write(chunk) {
      inner.write(chunk.subarray(mark));
      mark = 0;
    },
    end: () => inner.end(),
  };
}
