// Methods that their papers show to be unstable, for comparison.
export { plainRationalArnoldi } from "./reference/arnoldi";
export { plainChristoffelTransform } from "./reference/christoffel";
export { plainHermiteFunctions } from "./reference/hermite";
export { forwardHalfRangeMoments, summedHalfRangeMoments } from "./reference/moments";
export { plainContinuedFraction, plainNewtonCorrection } from "./reference/ratios";
export { stieltjesFitSzego } from "./reference/stieltjes";
