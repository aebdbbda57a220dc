// Seeded clouds for the point kernels, as lists of x, y, z in metres.

/** They cover a square from the origin, with this side. */
export const SIDE = 6;

const times = (count, make) => Array.from({ length: Math.round(count) }, (_, i) => make(i));

/** Adds nearly Gaussian noise with this standard deviation. */
function noisy(random, deviation, points) {
  const noise = () => deviation * (random(-1, 1) + random(-1, 1) + random(-1, 1));
  return points.map((point) => point.map((value) => value + noise()));
}

/** `density` is in points a square metre. */
function surface(random, density, heightAt) {
  return times(density * SIDE * SIDE, () => {
    const x = random(0, SIDE);
    const y = random(0, SIDE);
    return [x, y, heightAt(x, y)];
  });
}

function wall(random, count, [x0, y0], [x1, y1], [bottom, top]) {
  return times(count, () => {
    const along = random();
    return [x0 + along * (x1 - x0), y0 + along * (y1 - y0), random(bottom, top)];
  });
}

function scatter(random, count, top) {
  return times(count, () => [random(0, SIDE), random(0, SIDE), random(0, top)]);
}

function room(random) {
  const poles = times(4, () => [random(1.5, 4.5), random(1.5, 4.5)]);
  const table = times(300, () => [random(2, 2.8), random(3.4, 4.2), 0.5]);
  return noisy(random, random(0.005, 0.03), [
    ...surface(random, 400, () => 0),
    ...wall(random, 5000, [1, 1.6], [5, 2.4], [0, 2.5]),
    ...wall(random, 300, [4.2, 1], [4.1, 5], [0, 2.5]),
    ...poles.flatMap((foot) => wall(random, 60, foot, foot, [0, 1.5])),
    ...table,
  ]);
}

function lidarRings(random) {
  const rings = times(14, (ring) => 0.5 * 1.19 ** ring);
  const points = rings.flatMap((radius) =>
    times(150 * radius, () => {
      const angle = random(0, 2 * Math.PI);
      return [2 + radius * Math.cos(angle), 2.5 + radius * Math.sin(angle), 0.05 * radius * Math.cos(angle)];
    }),
  );
  return noisy(random, 0.01, points);
}

function storeys(random) {
  const slabs = [0, 2.6, 2.9, 5.4, 5.7].flatMap((z) => surface(random, random(30, 200), () => z));
  return noisy(random, 0.01, [...slabs, ...wall(random, 8000, [2.5, 0], [3.5, SIDE], [0, 8])]);
}

const flat = () => 0;
const steepening = (x, y) => 0.16 * x * x + 0.1 * y;
const steps = (x, y) => 0.18 * Math.floor((x + 0.2 * y) / 0.28);
const ledges = (x, y) => 0.45 * (Math.floor(x / 1.1) % 2) + 0.2 * (Math.floor(y / 0.9) % 2);

/** Each takes a function from `randomOf`. */
export const CLOUDS = {
  room,
  lidarRings,
  storeys,
  noisyFloor: (random) => noisy(random, random(0.02, 0.07), surface(random, 500, flat)),
  ramp: (random) => noisy(random, 0.005, surface(random, random(40, 300), steepening)),
  stairs: (random) => noisy(random, 0.01, surface(random, 300, steps)),
  sparseStairs: (random) => noisy(random, 0.01, surface(random, 35, steps)),
  sparseLedges: (random) => noisy(random, 0.01, surface(random, random(10, 50), ledges)),
  strays: (random) => [...surface(random, 400, flat), ...scatter(random, 80, 1.5)],
  fog: (random) => scatter(random, random(2000, 8000), 3),
};

/** Points `spacing` apart, on a square of `count` × `count` in the middle. */
function lattice(count, spacing, z) {
  const at = (step) => SIDE / 2 + (step + 0.5 - count / 2) * spacing;
  return times(count * count, (i) => [at(i % count), at(Math.floor(i / count)), z]);
}

/** A point in every voxel. */
export function solidBlock(height = 1.5) {
  return times(height / 0.05, (level) => lattice(24, 0.05, 0.05 * (level + 0.5))).flat();
}

/** Floors half a metre apart, each with a point in this share of its columns. */
export function layers(random, count, share) {
  const points = times(count, (layer) => lattice(10, 0.1, 0.5 * layer)).flat();
  return points.filter(() => random() < share);
}

/** Twelve storeys, with a wall through them all. */
export function tower(random) {
  const floors = times(12, (storey) => lattice(20, 0.1, 3 * storey)).flat();
  return noisy(random, 0.02, [...floors, ...wall(random, 20000, [3, 2.5], [3, 3.5], [0, 36])]);
}
