// Gaussian elimination a row at a time, with dropping and with pivoting by columns.
export { eliminate } from "./elimination/eliminate";
export { renumberAndSort } from "./elimination/entries";
