import { solvers } from "../src/index";
import { contract } from "./contract";

// A solver joins by its line in the table of solvers. These are the ways in which some differ.
const TRAITS = {
  gmres: { restarts: true },
};

for (const [name, { solver, needs }] of Object.entries(solvers)) {
  contract(name, solver, { needs, ...TRAITS[name] });
}
