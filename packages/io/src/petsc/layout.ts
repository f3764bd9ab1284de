/** The number that starts each object in a PETSc binary file. */
export const CLASS_ID = { vector: 1211214, matrix: 1211216, indexSet: 1211218 } as const;

/** In place of the number of entries, this marks a matrix that lists all its values by rows. */
export const DENSE = -1;
