import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { writeWholeFile } from "../src/node";

it("writes more than 2 GiB whole, and leaves no draft", { timeout: 300_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), "favard-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [path, bytes] = [join(folder, "large.bin"), new Uint8Array(2 ** 31 + 8)];
  bytes[2 ** 31 + 7] = 42;
  await writeWholeFile(path, bytes);
  expect([readdirSync(folder), statSync(path).size]).toEqual([["large.bin"], bytes.length]);
  const file = await open(path);
  const { buffer } = await file.read(new Uint8Array(1), 0, 1, 2 ** 31 + 7);
  await file.close();
  expect(buffer[0]).toBe(42);
});
