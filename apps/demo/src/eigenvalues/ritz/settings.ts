/** The settings that the page opens with. */
export const ritzDefaults = { matrix: "outliers", step: "40" };

/** The name of a setting of the page. */
export type RitzKey = keyof typeof ritzDefaults;

/** The steps that are taken. */
export const STEPS = 60;

/** The matrices on offer. */
export const matrixLabels = {
  outliers: { label: "Symmetric, with outliers", hint: "Isolated eigenvalues are found first." },
  diffusion: {
    label: "Varying diffusion",
    hint: "The large eigenvalues are far apart, and the small ones crowd.",
  },
  poisson: {
    label: "Poisson in one dimension",
    hint: "The spectrum crowds at both ends, so no value settles early.",
  },
  spiral: { label: "A spiral in the plane", hint: "Arnoldi's process works from the outside in." },
  convection: {
    label: "Convection–diffusion",
    hint: "Far from normal, so Ritz values stray outside the spectrum.",
  },
};
