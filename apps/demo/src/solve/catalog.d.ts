/** Written at build time, so that the page lists the methods without loading them. */
declare module "virtual:catalog" {
  export const catalog: import("./state").Catalog;
}
