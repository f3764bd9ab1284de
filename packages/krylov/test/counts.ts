/** The steps of a solve; infinite if it did not converge. */
export const steps = ({ converged, iterations }) => (converged ? iterations : Infinity);

/** Its products, without the one that confirms the residual, which papers do not make. */
export const products = ({ converged, matvecs }) => (converged ? matvecs - 1 : Infinity);
