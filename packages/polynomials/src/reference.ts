// Methods that their papers show to be unstable, for comparison.
export { plainRationalArnoldi } from "./reference/arnoldi";
export { stieltjesFitSzego } from "./reference/stieltjes";
