// Methods that their own papers show to be unstable. They are here for study and comparison.
export { barthManteuffel } from "./reference/barth-manteuffel";
export { bicgs, gbicg, type MultipleShadowOptions } from "./reference/multiple-shadows";
export { originalIdrs } from "./reference/original-idrs";
export { type PlainTsmresOptions, plainTsmres } from "./reference/plain-tsmres";
export { powerGmres } from "./reference/power-gmres";
