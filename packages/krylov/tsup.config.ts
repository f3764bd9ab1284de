import { library } from "@favard/config/tsup";

export default library("index", "internal", "reference");
