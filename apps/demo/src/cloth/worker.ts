// Keeps the cloth and its factors, and takes a step for each message.
import { startThreads } from "@favard/kernels";
import { type Fault, faultOf } from "../compute/fault";
import { readInteger, readNumber, type Settings } from "../compute/read-settings";
import { type ClothKey, RANGES } from "./settings";
import { type Grip, Sheet, type Times } from "./sheet";

/** What a step is to be taken with. */
export interface Request {
  readonly settings: Settings<ClothKey>;
  readonly grip?: Grip;
}

/** The cloth after a step. */
export interface Frame {
  readonly side: number;
  readonly places: Float64Array;
  readonly times: Times;
}

/** The one answer to each message. */
export type Answer = { readonly frame?: Frame; readonly fault?: Fault };

let sheet: Sheet | undefined;

async function advance({ settings, grip }: Request): Promise<Answer> {
  const side = readInteger(settings, "side", RANGES.side);
  const stiffness = readNumber(settings, "stiffness", RANGES.stiffness);
  await startThreads();
  const isSame = sheet?.side === side;
  if (!sheet || !isSame) sheet = new Sheet(side);
  const times = sheet.step(stiffness, isSame ? grip : undefined);
  return { frame: { side, places: sheet.places, times } };
}

addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  postMessage(await advance(data).catch((error) => ({ fault: faultOf(error) })));
});
