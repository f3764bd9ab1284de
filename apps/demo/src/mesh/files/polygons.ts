import { ShapeUtils, Vector2 } from "three";
import type { Soup } from "../geometry/surface";

/** A mesh as a file lists it, in double precision. */
export interface Polygons {
  /** x, y and z of each vertex in turn. */
  readonly points: number[];
  /** The vertices of each face in order, counted from 0. */
  readonly faces: number[][];
}

/** The face's corners in the coordinate plane that it faces most, turning anticlockwise. */
function flatten(points: readonly number[], face: readonly number[]): Vector2[] {
  const along = (vertex: number, axis: number): number =>
    points[3 * vertex + (axis % 3)] - points[3 * face[0] + (axis % 3)];
  const views = [0, 1, 2].map((axis) =>
    face.map((vertex) => new Vector2(along(vertex, axis), along(vertex, axis + 1))),
  );
  const areas = views.map((view) => ShapeUtils.area(view));
  const best = areas.reduce(
    (most, area, k) => (Math.abs(area) > Math.abs(areas[most]) ? k : most),
    0,
  );
  return areas[best] < 0 ? views[best].map(({ x, y }) => new Vector2(y, x)) : views[best];
}

/** Triangles that cover a face, convex or not, and turn as it does. */
function cut(points: readonly number[], face: readonly number[]): number[] {
  const fan = face.slice(2).map((_, k) => [0, k + 1, k + 2]);
  if (face.length <= 3) return fan.flat().map((corner) => face[corner]);
  const outline = flatten(points, face);
  const areaOf = (triangle: number[]): number => ShapeUtils.area(triangle.map((k) => outline[k]));
  // A missing corner gives NaN, and is reported when the mesh is mended.
  const ears = fan.some((triangle) => areaOf(triangle) <= 0)
    ? ShapeUtils.triangulateShape([...outline], [])
    : [];
  return (ears.length > 0 ? ears : fan).flat().map((corner) => face[corner]);
}

/** The faces, cut into triangles. */
export function triangulate({ points, faces }: Polygons): Soup {
  return { points, corners: faces.flatMap((face) => cut(points, face)) };
}
