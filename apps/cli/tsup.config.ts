import { library } from "@favard/config/tsup";

export default { ...library("index"), dts: false, platform: "node", external: ["@favard/mpi"] };
