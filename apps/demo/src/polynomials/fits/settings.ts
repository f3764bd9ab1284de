import { spaced } from "../../compute/points";
import type { Range } from "../../compute/read-settings";
import { startVector } from "../../compute/start-vector";

function example(): string {
  const noise = startVector(61);
  const rows = spaced(0, 6, 61).map((x, k) => {
    const y = 1 / (1 + 9 * (x - 2) ** 2) + 0.55 / (1 + 4 * (x - 4.2) ** 2) + 0.01 * noise[k];
    return `${x.toFixed(1)} ${y.toFixed(4)}`;
  });
  return rows.join("\n");
}

/** The settings that the page opens with. The data are two noisy resonances. */
export const fitDefaults = {
  data: example(),
  degree: "12",
  frequency: "6",
  period: "",
  numerator: "2",
  denominator: "4",
};

/** The name of a setting of the page. */
export type FitKey = keyof typeof fitDefaults;

/** The degrees on offer. */
export const DEGREES: Range = [0, 40];
