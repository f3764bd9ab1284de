import { distance } from "@favard/testing";
import { expect, it } from "vitest";
import { favard } from "./run";

const quad = (line) => favard(["quad", ...line.split(" ")]);
const json = (line) => JSON.parse(quad(`${line} --json`).stdout);

it("prints CSV with every digit, and scaled weights on an unbounded interval", () => {
  const [header, ...rows] = quad("hermite 2").stdout.trimEnd().split("\n");
  expect(header).toBe("node,weight,scaledWeight");
  const [x, w] = [Math.SQRT1_2, Math.sqrt(Math.PI) / 2];
  const expected = [-x, x].flatMap((node) => [node, w, w * Math.exp(0.5)]);
  expect(distance(rows.join().split(",").map(Number), expected)).toBeLessThan(1e-15);
});

it("prints each row of a long rule once", () => {
  const rows = quad("legendre 9000").stdout.trimEnd().split("\n").slice(1);
  const total = rows.reduce((sum, row) => sum + Number(row.split(",")[1]), 0);
  expect([rows.length, Math.abs(total - 2) < 1e-13]).toEqual([9000, true]);
});

it("prints JSON, and gives each exponent to its own end", () => {
  const { nodes, weights, ...rest } = json("jacobi 1 --beta -0.5");
  expect(rest).toEqual({ family: "jacobi", n: 1, alpha: 0, beta: -0.5 });
  expect(distance([...nodes, ...weights], [-1 / 3, 2 * Math.SQRT2])).toBeLessThan(1e-15);
});

it.each([
  ["legendre 3 --lobatto --interval -3,3", [-3, 0, 3], [1, 4, 1]],
  ["legendre 2 --radau -1 --interval 0,6 --normalize", [0, 4], [0.25, 0.75]],
  ["chebyshev 2 --kind 2", [-0.5, 0.5], [Math.PI / 4, Math.PI / 4]],
])("%s", (line, nodes, weights) => {
  const rule = json(line);
  expect(distance([...rule.nodes, ...rule.weights], [...nodes, ...weights])).toBeLessThan(1e-14);
});

it.each([
  ["legendre 0", /n: expected an integer/],
  ["simpson 3", /Allowed choices are legendre/],
  ["hermite 3 --alpha 1", /hermite weight has no --alpha/],
  ["laguerre 3 --interval 0,1", /--interval needs a weight on \[-1, 1\]/],
  ["legendre 3 --interval 1,0", /ascending order/],
])("refuses %s", (line, message) => {
  expect(quad(line)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
