// Corrections by hand: a prism that is emptied, or a floor that is laid.
import { boundsOf, overlap, type Point3 } from '../base/bounds.ts';
import { pickPoints, type PointTest } from '../base/cloud.ts';
import { NavMeshError, type Warn } from '../base/errors.ts';
import { pickLabels } from '../base/label-ids.ts';
import { contains, cross, triangulate } from '../base/polygon.ts';
import { VERTICAL_REACH } from '../base/pose.ts';
import { crop, joinSoups, type Scene, soupOf, type TriangleSoup, withCheckedCloud } from '../base/scene.ts';
import { checkChoice, checkEach, show } from '../base/validate.ts';
import { boundsOfZone, checkOutlined, type Outlined } from '../navmesh/zones.ts';

const KINDS = ['clear', 'floor'] as const;

/** `clear` empties the prism from `bottom` to `top`. `floor` lays ground at `top`. */
export interface Edit extends Outlined {
  kind: (typeof KINDS)[number];
  top: number;
}

/** A corner is outside where this is positive. */
type Plane = (corner: Point3) => number;

/** In metres. A floor or a ceiling that a prism only touches stays. */
const TOUCH = 0.001;

export function checkEdits(edits: readonly Edit[]): Edit[] {
  return checkEach('edits', edits, checkEdit);
}

/** No height has a default, which would take the floor away, or reach into another storey. */
export function checkEdit(edit: Edit): Edit {
  const { top, ...outlined } = checkOutlined('the edit', edit, 'kind');
  const kind = checkChoice('bad-setting', 'kind', edit.kind, KINDS);
  if (top !== undefined && (kind === 'floor' || outlined.bottom !== undefined)) return { ...outlined, kind, top };
  const remedy =
    kind === 'floor' ? 'give the height of the floor as top' : 'give both, with bottom just over the floor';
  throw new NavMeshError('bad-setting', `it has no ${top === undefined ? 'top' : 'bottom'}; ${remedy}`);
}

/** A copy of a scene, with some corrections made. `warn` is told of each that finds nothing to clear. */
export function withEdits<Given extends Scene>(scene: Given, given: readonly Edit[], warn?: Warn): Given {
  const edits = checkEdits(given);
  if (!edits.length) return scene;
  const { cloud } = withCheckedCloud(scene);
  const idle = new Set(edits.filter(({ kind }) => kind === 'clear'));
  const onUse = (edit: Edit) => idle.delete(edit);
  const isCleared = clearedTest(edits, onUse);
  const kept = cloud && pickPoints(cloud, (x, y, z) => !isCleared(x, y, z));
  const soup = joinSoups([cutOut(crop(scene), edits, onUse), floorsOf(edits)]);
  for (const edit of idle)
    warn?.(
      `The edit ${show(edit.id ?? edits.indexOf(edit))} finds nothing to clear; check its outline and its heights.`,
    );
  return { ...scene, labels: undefined, colours: undefined, ...soup, cloud: kept };
}

export function clearedTest(edits: Edit[], onUse?: (edit: Edit) => void): PointTest {
  const prisms = edits.flatMap((edit) => (edit.kind === 'clear' ? { edit, ...boundsOfZone(edit) } : []));
  return (x, y, z) => {
    let isCleared = false;
    for (const { edit, min, max } of prisms) {
      const isInBox = x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z > edit.bottom! && z < edit.top;
      if (!isInBox || !contains(edit.outline, x, y)) continue;
      onUse?.(edit);
      isCleared = true;
    }
    return isCleared;
  };
}

/** The prism in which a floor that was laid overrules the rays that go through it. */
export function aroundFloor(floor: Edit): Edit {
  return { ...floor, kind: 'clear', bottom: floor.top - VERTICAL_REACH, top: floor.top + VERTICAL_REACH };
}

export function floorsOf(edits: Edit[]): TriangleSoup {
  const floors = edits.filter(({ kind }) => kind === 'floor');
  const corners = floors.flatMap(({ outline, top }) =>
    triangulate(outline).flatMap((three) => three.map((xy) => [...xy, top])),
  );
  return soupOf(Float64Array.from(corners.flat()));
}

/** What is left of some triangles outside the prisms that are cleared. Each piece keeps its face's label. */
export function cutOut(soup: TriangleSoup, edits: Edit[], onUse?: (edit: Edit) => void): TriangleSoup {
  const prisms = edits.flatMap((edit) => (edit.kind === 'clear' ? convexPrismsOf(edit) : []));
  if (!prisms.length) return soup;
  const [positions, faces]: number[][] = [[], []];
  for (let at = 0; at < soup.positions.length; at += 9) {
    const triangle = soup.positions.subarray(at, at + 9);
    const box = boundsOf(triangle);
    let pieces = [[0, 3, 6].map((corner) => [...triangle.subarray(corner, corner + 3)] as Point3)];
    for (const { edit, bounds, planes } of prisms) {
      if (!overlap(box, bounds)) continue;
      pieces = pieces.flatMap((piece) => {
        const left = outside(piece, planes);
        if (left) onUse?.(edit);
        return left ?? [piece];
      });
    }
    for (const piece of pieces) {
      for (let i = 2; i < piece.length; i++) {
        positions.push(...piece[0], ...piece[i - 1], ...piece[i]);
        faces.push(at / 9);
      }
    }
  }
  return { ...soupOf(Float64Array.from(positions)), labels: soup.labels && pickLabels(soup.labels, faces) };
}

function convexPrismsOf(edit: Edit) {
  const lids: Plane[] = [([, , z]) => edit.bottom! + TOUCH - z, ([, , z]) => z - edit.top + TOUCH];
  return triangulate(edit.outline).map((outline) => {
    const sides = outline.map((end, i): Plane => (corner) => cross(end, outline.at(i - 1)!, [corner[0], corner[1]])); // prettier-ignore
    return { edit, bounds: boundsOfZone({ ...edit, outline }), planes: [...lids, ...sides] };
  });
}

/** The convex pieces of a convex polygon that lie outside a prism, if it enters the prism. */
function outside(polygon: Point3[], planes: Plane[]): Point3[][] | undefined {
  const pieces: Point3[][] = [];
  let rest = polygon;
  for (const plane of planes) {
    pieces.push(clip(rest, plane, true));
    rest = clip(rest, plane, false);
  }
  return rest.length ? pieces.filter(({ length }) => length) : undefined;
}

function clip(polygon: Point3[], plane: Plane, keepsOutside: boolean): Point3[] {
  return polygon.flatMap((end, i) => {
    const start = polygon.at(i - 1)!;
    const [from, to] = [plane(start), plane(end)];
    const crossing = start.map((value, axis) => value + (from / (from - to)) * (end[axis] - value)) as Point3;
    return [...(from > 0 !== to > 0 ? [crossing] : []), ...(to > 0 === keepsOutside ? [end] : [])];
  });
}
