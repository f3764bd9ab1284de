import { library } from "@favard/config/tsup";

export default library(
  "index",
  "internal-checks",
  "internal-data",
  "internal-spaces",
  "internal-heap",
);
