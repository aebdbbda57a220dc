// Stage 2 of ASA: string pulling. The route keeps its sectors and yaws, and crosses each portal on the shortest line.
//
// This is the funnel algorithm. From the last corner, the *apex*, two rays bound what can be seen through all the
// portals so far. Each further portal can only narrow that view. When one ray would pass the other, the portal end
// that holds the other ray becomes the path's next corner, and the funnel starts again from there.
//
//                  left
//            . - ' |       |
//   apex  o        |       |  portals
//            ' - . | . - ' right
//                  |
import type { Graph } from '../navmesh/graph.ts';
import type { Route } from './motion.ts';
import { Portal } from './portal.ts';
import { type Corridor, NO_GATE } from './states.ts';

interface Corner {
  x: number;
  y: number;
  /** The index in the route of the pose whose portal this corner ends. */
  index: number;
}

/** A leg that ends in no gate may cross many sectors, so both of its ends stay where they are. */
export function pullString(graph: Graph, { route, gates }: Corridor): Route {
  if (gates.every((gate) => gate === NO_GATE)) return route;
  const portal = new Portal();
  const portalAt = (index: number) => portal.between(graph, route[index - 1].sector, route[index].sector);
  const last = route.length - 1;
  // A route may enter a polygon only to turn there, and leave as it came. No funnel fits that, so the pose stays put.
  const turnsBack = (index: number) =>
    index + 1 < last && graph.polygonOf[route[index - 1].sector] === graph.polygonOf[route[index + 1].sector];
  const isFixed = route.map(
    (to, i) => gates[i] === NO_GATE || (gates[i + 1] === NO_GATE && route[i + 1].sector !== to.sector),
  );
  const portalEnds = (isLeft: boolean) =>
    route.map(({ x, y }, index): Corner => {
      if (isFixed[index] || turnsBack(index)) return { x, y, index };
      const { runsAlongY, leadsToGreater, low, high } = portalAt(index);
      const isHighOnLeft = runsAlongY === leadsToGreater;
      portal.pick(isHighOnLeft === isLeft ? high : low);
      return { x: portal.x, y: portal.y, index };
    });
  const lefts = portalEnds(true);
  const rights = portalEnds(false);

  // Each crossing is put on its portal, so the route is valid even where a degenerate funnel picks a poor corner.
  const pulled = route.map(({ x, y, yaw, sector }) => ({ x, y, yaw, sector }));
  let apex = lefts[0];
  while (apex.index < last) {
    const next = nextCorner(apex, lefts, rights, isFixed.indexOf(true, apex.index + 1));
    for (let index = apex.index + 1; index <= next.index && !isFixed[index]; index++) {
      if (index === next.index) portalAt(index).pickBetween(next.x, next.y, next.x, next.y);
      else portalAt(index).pickBetween(pulled[index - 1].x, pulled[index - 1].y, next.x, next.y);
      pulled[index].x = portal.x;
      pulled[index].y = portal.y;
    }
    apex = next;
  }
  return pulled;
}

/** Narrows the view from the apex through portal after portal, until one side passes the other or the `last` is reached. */
function nextCorner(apex: Corner, lefts: Corner[], rights: Corner[], last: number): Corner {
  // Positive if b lies to the left of the ray from the apex through a.
  const turn = (a: Corner, b: Corner) => (a.x - apex.x) * (b.y - apex.y) - (a.y - apex.y) * (b.x - apex.x);
  const manhattan = ({ x, y }: Corner) => Math.abs(x - apex.x) + Math.abs(y - apex.y);
  let left: Corner | undefined;
  let right: Corner | undefined;
  for (let index = apex.index + 1; index <= last; index++) {
    if (!left || !right) {
      // A portal that the apex stands on hides nothing. One seen edge-on is entered at its nearer end.
      const a = lefts[index];
      const b = rights[index];
      if (turn(b, a) > 0) {
        left = a;
        right = b;
      } else if ((a.x - apex.x) * (b.x - apex.x) + (a.y - apex.y) * (b.y - apex.y) > 0) {
        return manhattan(a) < manhattan(b) ? a : b;
      }
      continue;
    }
    if (turn(right, rights[index]) >= 0) {
      if (turn(left, rights[index]) > 0) return left;
      right = rights[index];
    }
    if (turn(left, lefts[index]) <= 0) {
      if (turn(right, lefts[index]) < 0) return right;
      left = lefts[index];
    }
  }
  return lefts[last];
}
