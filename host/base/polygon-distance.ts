// Distances between polygons, seen from above.

/** Corners as x, y and perhaps z. Distances ignore z. */
type Corners = readonly (readonly number[])[];

/** The distance between two polygons, zero if they meet, and the point of the second that is nearest to the first. */
export function separation(first: Corners, second: Corners): { distance: number; point: number[] } {
  const inside = second.find((corner) => encloses(first, corner));
  if (inside) return { distance: 0, point: [...inside] };
  if (encloses(second, first[0])) return { distance: 0, point: [first[0][0], first[0][1], second[0][2]] };

  let best = { distance: Infinity, point: [0] };
  second.forEach((d, j) => {
    const c = second.at(j - 1)!;
    const consider = (share: number, distance: number) => {
      if (distance < best.distance)
        best = { distance, point: c.map((value, axis) => value + share * (d[axis] - value)) };
    };
    first.forEach((b, i) => {
      const a = first.at(i - 1)!;
      const sideC = side(a, b, c);
      const sideD = side(a, b, d);
      if (sideC * sideD < 0 && side(c, d, a) * side(c, d, b) < 0) consider(sideC / (sideC - sideD), 0);
      consider(...nearestOn(c, d, b));
      consider(1, nearestOn(a, b, d)[1]);
    });
  });
  return best;
}

/** From a polygon's outline to a point. It is negative inside. */
export function signedDistance(polygon: Corners, point: readonly number[]): number {
  let least = Infinity;
  for (let i = 0, a = polygon[polygon.length - 1]; i < polygon.length; a = polygon[i++])
    least = Math.min(least, nearestOn(a, polygon[i], point)[1]);
  return encloses(polygon, point) ? -least : least;
}

export function encloses(polygon: Corners, point: readonly number[]): boolean {
  let isInside = false;
  for (let i = 0, a = polygon[polygon.length - 1]; i < polygon.length; a = polygon[i++]) {
    const b = polygon[i];
    const spansPoint = a[1] > point[1] !== b[1] > point[1];
    const isEastOfPoint = side(a, b, point) > 0 === b[1] > a[1];
    if (spansPoint && isEastOfPoint) isInside = !isInside;
  }
  return isInside;
}

/** How far along a segment its nearest point lies, and how far away. */
export function nearestOn(
  a: readonly number[],
  b: readonly number[],
  point: readonly number[],
): [share: number, distance: number] {
  const x = point[0];
  const y = point[1];
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const share = Math.min(Math.max(((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return [share, Math.sqrt((a[0] + share * dx - x) ** 2 + (a[1] + share * dy - y) ** 2)];
}

/** Positive if c lies to the left of the line from a to b. */
function side(a: readonly number[], b: readonly number[], c: readonly number[]): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}
