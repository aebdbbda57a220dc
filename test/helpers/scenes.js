// Scenes as flat lists of coordinates, nine for each triangle.
import { seededRandom } from '../../host/base/random.ts';

/** `random(low, high)`, the same for the same seed. */
export function randomOf(seed) {
  const next = seededRandom(seed);
  return (low = 0, high = 1) => low + next() * (high - low);
}

export function quad(a, b, c, d) {
  return [a, b, c, a, c, d].flat();
}

/** A closed box, wound outward. */
export function box([x0, x1], [y0, y1], [z0, z1]) {
  const ring = (z) => [
    [x0, y0, z],
    [x1, y0, z],
    [x1, y1, z],
    [x0, y1, z],
  ];
  const [low, high] = [ring(z0), ring(z1)];
  const sides = low.flatMap((corner, i) => quad(corner, low[(i + 1) % 4], high[(i + 1) % 4], high[i]));
  return [...quad(...high), ...quad(...low.toReversed()), ...sides];
}

/** One upward face that rises from west to east. */
export function ramp([x0, x1], [y0, y1], [z0, z1]) {
  return quad([x0, y0, z0], [x1, y0, z1], [x1, y1, z1], [x0, y1, z0]);
}

export function floor(x, y, z = 0) {
  return ramp(x, y, [z, z]);
}

/** An outline, as a zone has. */
export function rectangle([x0, x1], [y0, y1]) {
  return [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
}

/** Steps that rise eastward from x = 0. */
export function stairs(count, y, rise = 0.18, tread = 0.28) {
  return Array.from({ length: count }, (_, i) => box([i * tread, (i + 1) * tread], y, [-0.2, (i + 1) * rise])).flat();
}

/** Floor from x = -3 to 3, with a wall across it at x = 0 that has one opening. */
export function opening(width, length) {
  const along = [-length / 2, length / 2];
  return [
    ...floor([-3, 3], [-1.2, 1.2]),
    ...box(along, [width / 2, 1.2], [0, 2]),
    ...box(along, [-1.2, -width / 2], [0, 2]),
  ];
}

/** Turns about Z, then shifts. It has a function for triangles and one for poses. */
export function placement(angle, [dx, dy, dz]) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const pose = (x, y, z = 0, yaw = 0) => ({
    x: cos * x - sin * y + dx,
    y: sin * x + cos * y + dy,
    z: z + dz,
    yaw: yaw + angle,
  });
  const triangles = (list) => list.map((_, i) => pose(...list.slice(i - (i % 3), i - (i % 3) + 3))['xyz'[i % 3]]);
  return { pose, triangles };
}

export function placements(count, seed = 1) {
  const random = randomOf(seed);
  return Array.from({ length: count }, (_, i) =>
    placement(i && random(0, 7), [random(-2, 2), random(-2, 2), random(-1, 1)]),
  );
}

/** A square room with boxes, low steps, overhangs, poles and wires at random. */
export function clutter(seed, { side = 6, things = 9, steps = true } = {}) {
  const random = randomOf(seed);
  const kinds = [
    () => box([0, random(0.1, 1.2)], [0, random(0.1, 0.6)], [0, random(0.4, 2)]),
    () => box([0, 0.01], [0, 0.01], [0, 1.5]),
    () => box([0, random(0.3, 1)], [0, random(0.3, 1)], [random(0.4, 1.1), 1.2]),
    () => [0, 0, random(0.3, 0.8), random(0.5, 1.5), 0, 0.8, 0, 0.002, 0.8],
    () => box([0, random(0.5, 2)], [0, random(0.5, 2)], [0, steps ? random(0.03, 0.22) : 1]),
  ];
  const pieces = Array.from({ length: things }, (_, i) =>
    placement(random(0, 7), [random(0, side), random(0, side), 0]).triangles(kinds[i % kinds.length]()),
  );
  return [...floor([0, side], [0, side]), ...pieces.flat()];
}

/** Two storeys of bumpy ground with holes and stray triangles, as a poor scan has. */
export function roughGround(seed) {
  const random = randomOf(seed);
  const triangles = [];
  for (const base of [0, 1.7]) {
    const heights = Array.from({ length: 21 * 21 }, (_, i) => base + 0.3 * Math.sin(i / 90) + random(-0.03, 0.03));
    const corner = (i, j) => [0.22 * i, 0.22 * j, heights[21 * j + i]];
    for (let at = 0; at < 400; at++) {
      const [i, j] = [at % 20, Math.floor(at / 20)];
      if (random() > 0.01)
        triangles.push(...quad(corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)));
    }
  }
  for (let i = 0; i < 14; i++) {
    const centre = [random(0, 4.4), random(0, 4.4), random(0, 2.5)];
    for (let corner = 0; corner < 3; corner++) triangles.push(...centre.map((value) => value + random(-0.3, 0.3)));
  }
  return triangles;
}

/** A floor as a scan has it, in small faces with a few millimetres of noise, without the faces that `isMissing` picks. */
export function scannedFloor(seed, isMissing, { side = 4, pitch = 0.05 } = {}) {
  const random = randomOf(seed);
  const count = Math.round(side / pitch);
  const heights = Array.from({ length: (count + 1) ** 2 }, () => random(-0.003, 0.003));
  const corner = (i, j) => [pitch * i, pitch * j, heights[(count + 1) * j + i]];
  return Array.from({ length: count * count }, (_, at) => {
    const [i, j] = [at % count, Math.floor(at / count)];
    if (isMissing(pitch * (i + 0.5), pitch * (j + 0.5))) return [];
    return quad(corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1));
  }).flat();
}

/** A scanned floor with round holes of many sizes. */
export function holedScan(seed) {
  const random = randomOf(seed);
  const holes = Array.from({ length: 14 }, (_, i) => [random(0, 4), random(0, 4), 0.04 + 0.002 * i * i]);
  return scannedFloor(seed, (x, y) => holes.some(([east, north, radius]) => Math.hypot(x - east, y - north) < radius));
}

export function sceneOf(triangles) {
  return {
    positions: Float64Array.from(triangles),
    indices: Uint32Array.from({ length: triangles.length / 3 }, (_, i) => i),
  };
}

export const L_SHAPE = {
  footprint: [
    [-0.3, -0.25],
    [0.5, -0.25],
    [0.5, 0],
    [0, 0],
    [0, 0.4],
    [-0.3, 0.4],
  ],
};
