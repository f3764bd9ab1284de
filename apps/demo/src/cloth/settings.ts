/** The settings that the page opens with. */
export const clothDefaults = { side: "40", stiffness: "100" };

/** The name of a setting of the page. */
export type ClothKey = keyof typeof clothDefaults;

/** The values allowed. */
export const RANGES = { side: [10, 100], stiffness: [10, 1000] } as const;
