// What is drawn over the navmesh: lines, dots, the robot, and slabs.
import {
  BoxGeometry,
  BufferGeometry,
  EdgesGeometry,
  ExtrudeGeometry,
  Group,
  InstancedMesh,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  type Object3D,
  type Plane,
  Points,
  PointsMaterial,
  Shape,
  ShapeGeometry,
  Vector2,
  Vector3,
} from 'three';
import { Line2 } from 'three/addons/lines/Line2.js';
import { LineGeometry } from 'three/addons/lines/LineGeometry.js';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import type { Bounds } from '../../base/bounds.ts';
import type { Point2 } from '../../base/polygon.ts';
import type { Point, Pose } from '../../base/pose.ts';
import { arrowhead } from '../../plan/markers.ts';
import { circumradius, paddedParts } from '../../robot/footprint.ts';
import type { Part } from '../../robot/parts.ts';
import { bodyParts, type Robot } from '../../robot/robot.ts';
import { LIFT } from './navmesh-view.ts';

/** A line through points. Where it is hidden or above the cut, it shows faintly. */
export function lineThrough(
  points: readonly Point[],
  color: number,
  linewidth: number,
  cut: Plane,
  dashed = false,
): Object3D {
  const [first] = points;
  const geometry = new LineGeometry().setPositions(
    points.flatMap(({ x, y, z }) => [x - first.x, y - first.y, z - first.z]),
  );
  const common = { color, transparent: true, dashed, dashSize: 0.2, gapSize: 0.12 };
  const bold = new LineMaterial({ ...common, linewidth, clippingPlanes: [cut] });
  const faint = new LineMaterial({ ...common, linewidth: linewidth / 2, opacity: 0.45, depthTest: false });
  const lines = [bold, faint].map((material) => Object.assign(new Line2(geometry, material), { renderOrder: 2 }));
  if (dashed) lines[0].computeLineDistances();
  return placeAt(new Group().add(...lines), { ...first, yaw: 0 });
}

/** Dots that are `size` pixels wide. Without a cut, nothing hides them. */
export function dotsAt(points: readonly Point[], color: number, size: number, cut?: Plane): Object3D {
  const [first] = points;
  const geometry = new BufferGeometry().setFromPoints(points.map((point) => new Vector3().subVectors(point, first)));
  const hiding = cut ? { clippingPlanes: [cut] } : { depthTest: false };
  const dots = new Points(
    geometry,
    new PointsMaterial({ color, size, sizeAttenuation: false, transparent: true, ...hiding }),
  );
  dots.renderOrder = 9;
  return placeAt(dots, { ...first, yaw: 0 });
}

/** The footprint of each part as a thin plate, with an arrowhead for the heading. */
export function bodyOf(robot: Robot, thickness: number, color: number, opacity: number, cut?: Plane): Object3D {
  const plates = bodyParts(robot).map((part) => ({ ...part, bottom: 0, top: thickness }));
  return partsFigure(plates, color, opacity, cut);
}

/** Each part between its heights, with an arrowhead for the heading on top of the first. */
export function partsFigure(parts: readonly Part[], color: number, opacity: number, cut?: Plane): Object3D {
  const shapeOf = (corners: readonly Point2[]) => new Shape(corners.map(([x, y]) => new Vector2(x, y)));
  const prisms = parts.map(({ footprint, bottom, top }) => {
    const outlines = footprint.padding ? paddedParts(footprint) : [footprint.outline];
    const prism = new ExtrudeGeometry(outlines.map(shapeOf), { depth: top - bottom, bevelEnabled: false });
    return prism.translate(0, 0, bottom);
  });
  const [{ footprint, top }] = parts;
  const size = circumradius(footprint);
  const arrow = new ShapeGeometry(shapeOf(arrowhead(size, { front: 0.7, back: 0.3, halfWidth: 0.22 })));
  const common = { transparent: true, clippingPlanes: cut ? [cut] : [] };
  const body = new Group().add(
    ...prisms.flatMap((prism) => [
      new Mesh(prism, new MeshLambertMaterial({ ...common, color, opacity, depthWrite: opacity === 1 })),
      new LineSegments(new EdgesGeometry(prism, 20), new LineBasicMaterial({ ...common, color })),
    ]),
    new Mesh(arrow, new MeshBasicMaterial({ ...common, color: 0xffffff })).translateZ(top + LIFT / 4),
  );
  body.children.forEach((part, i) => {
    part.renderOrder = i < 2 * prisms.length ? 3 + (i % 2) : 5;
  });
  return body;
}

export function placeAt(object: Object3D, { x, y, z, yaw }: Pose): Object3D {
  object.position.set(x, y, z + 2 * LIFT);
  object.rotation.z = yaw;
  return object;
}

/** Glowing cubes that mark the slabs which a live map has just updated. */
export function slabBoxesOf(boxes: Bounds[], cut: Plane): InstancedMesh<BoxGeometry, MeshBasicMaterial> {
  const [{ min, max }] = boxes;
  const side = max[0] - min[0];
  const glow = new MeshBasicMaterial({ color: 0x2fd67b, transparent: true, depthWrite: false, clippingPlanes: [cut] });
  const slabs = new InstancedMesh(new BoxGeometry(0.96 * side, 0.96 * side, side), glow, boxes.length);
  boxes.forEach((box, i) => {
    const [x, y, z] = box.min.map((low, axis) => low - min[axis] + side / 2);
    slabs.setMatrixAt(i, new Matrix4().makeTranslation(x, y, z));
  });
  slabs.position.fromArray(min);
  slabs.renderOrder = 1;
  return slabs;
}
