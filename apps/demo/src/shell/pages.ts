import { solvePage } from "../solve/view/page";
import type { Page } from "./page";

/** The pages in the order of their tabs. The workbench opens on the first. */
export const pages: readonly Page[] = [solvePage];
