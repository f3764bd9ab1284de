// Kernels on column-major matrices. Addresses and strides are in bytes.
export { francisSweep } from "./dense/francis";
export { addProduct } from "./dense/product";
export { reflectColumns, reflectRows } from "./dense/reflections";
