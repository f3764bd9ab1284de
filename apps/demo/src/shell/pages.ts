import { clothPage } from "../cloth/page";
import { circlePage } from "../eigenvalues/circle/page";
import { ritzPage } from "../eigenvalues/ritz/page";
import { meshPage } from "../mesh/view/page";
import { familiesPage } from "../polynomials/families/page";
import { fitsPage } from "../polynomials/fits/page";
import { interpolationPage } from "../polynomials/interpolation/page";
import { solvePage } from "../solve/view/page";
import type { Page } from "./page";

/** The pages in the order of their tabs. The workbench opens on the first. */
export const pages: readonly Page[] = [
  solvePage,
  meshPage,
  clothPage,
  familiesPage,
  interpolationPage,
  fitsPage,
  circlePage,
  ritzPage,
];
