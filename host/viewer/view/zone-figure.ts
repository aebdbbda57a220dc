// Zones as they are drawn. A mask makes thousands, so all of one colour are one object.
import {
  BufferGeometry,
  DoubleSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  type Plane,
  ShapeUtils,
  Vector2,
  Vector3,
} from 'three';
import { SLOW } from '../../navmesh/colours.ts';
import type { Storey } from '../../navmesh/storeys.ts';
import { holdsHeight, type Zone } from '../../navmesh/zones.ts';
import { placeAt } from './overlays.ts';
import { FORBIDDEN } from './palette.ts';

/** A zone that holds fewer metres of height lies on one floor, and is drawn in the middle of them. */
const ONE_FLOOR = 2.5;

export function colourOfZone({ speed }: Zone): number {
  return speed ? SLOW : FORBIDDEN;
}

export function zoneFigure(zones: readonly Zone[], storeys: readonly Storey[], cut: Plane): Object3D {
  const [[x, y]] = zones[0].outline;
  const figure = new Group();
  for (const color of [SLOW, FORBIDDEN]) {
    const faces: Vector3[] = [];
    const edges: Vector3[] = [];
    for (const zone of zones.filter((each) => colourOfZone(each) === color)) {
      const outline = zone.outline.map(([east, north]) => new Vector2(east - x, north - y));
      const triangles = ShapeUtils.triangulateShape(outline, []).flat();
      for (const z of heightsOf(zone, storeys)) {
        const corners = outline.map((corner) => new Vector3(corner.x, corner.y, z));
        faces.push(...triangles.map((corner) => corners[corner]));
        edges.push(...corners.flatMap((corner, i) => [corner, corners.at(i - 1)!]));
      }
    }
    const common = { color, transparent: true, depthWrite: false, clippingPlanes: [cut] };
    const fill = new Mesh(
      new BufferGeometry().setFromPoints(faces),
      new MeshBasicMaterial({ ...common, opacity: 0.5, side: DoubleSide }),
    );
    const border = new LineSegments(new BufferGeometry().setFromPoints(edges), new LineBasicMaterial(common));
    figure.add(Object.assign(fill, { renderOrder: 1 }), Object.assign(border, { renderOrder: 1 }));
  }
  return placeAt(figure, { x, y, z: 0, yaw: 0 });
}

function heightsOf(zone: Zone, storeys: readonly Storey[]): number[] {
  const { bottom = -Infinity, top = Infinity } = zone;
  if (top - bottom < ONE_FLOOR) return [(bottom + top) / 2];
  const levels = storeys.map(({ level }) => level).filter((level) => holdsHeight(zone, level));
  return levels.length ? levels : [Math.min(Math.max(0, bottom), top)];
}
