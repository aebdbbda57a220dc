// Joins meshes that were built from parts of one scene.
import { overlap, type Point3 } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import type { MeshData } from './mesh-data.ts';
import { compareSlabs, haveSamePolygons, MAX_EXTENT_CELLS, type Slab, slabBounds, slabKey } from './slab.ts';

/** A slab depends on nearby geometry alone, so parts that share one have it alike. `names` are for messages. */
export function mergeParts(parts: readonly MeshData[], names: readonly string[]): MeshData {
  const [{ robot, settings }] = parts;
  const { tileSize } = settings;
  const found = new Map<string, { slab: Slab; part: number }>();
  const difference = (a: number, b: number, slab: Slab) => {
    const corner = slabBounds(slab, settings).min.map((metres) => +metres.toFixed(2));
    return mismatch(
      `${names[a]} and ${names[b]} differ near (${corner.join(', ')}); build both from one scene, and prune after merging`,
    );
  };
  parts.forEach((data, part) => {
    const other = firstDifference(parts[0], data);
    if (other)
      throw mismatch(`${names[0]} and ${names[part]} differ in their ${other}; build all parts with the same flags`);
    for (const slab of data.slabs) {
      const earlier = found.get(slabKey(slab));
      if (!earlier) found.set(slabKey(slab), { slab, part });
      else if (!haveSamePolygons(earlier.slab, slab)) throw difference(earlier.part, part, slab);
    }
  });
  // A part that found no ground in a slab differs from one that did. Either may be from an older scene.
  parts.forEach(({ built, slabs }, part) => {
    if (!built) return;
    const own = new Set(slabs.map(slabKey));
    for (const [key, other] of found) {
      const place: Point3 = [other.slab.x, other.slab.y, other.slab.z];
      if (overlap(built, { min: place, max: place }) && !own.has(key)) throw difference(other.part, part, other.slab);
    }
  });
  const slabs = Array.from(found.values(), ({ slab }) => slab).sort(compareSlabs);
  const cellsFromFirst = ({ x, y }: Slab) => Math.max(Math.abs(x - slabs[0].x), y - slabs[0].y) * tileSize;
  if (slabs.some((slab) => cellsFromFirst(slab) > MAX_EXTENT_CELLS + 2 * tileSize))
    throw new NavMeshError(
      'too-large',
      `the parts are over ${MAX_EXTENT_CELLS} cells apart; check that they are of one site`,
    );
  return { robot, settings, zones: parts[0].zones, links: parts[0].links, slabs };
}

/** In words, what two parts were not built alike with. A setting comes with both values, since defaults can change. */
function firstDifference(a: MeshData, b: MeshData): string | undefined {
  const other = (['robot', 'zones', 'links'] as const).find(
    (key) => JSON.stringify(a[key] ?? []) !== JSON.stringify(b[key] ?? []),
  );
  const keys = Object.keys({ ...a.settings, ...b.settings }) as (keyof MeshData['settings'])[];
  const setting = keys.find((key) => a.settings[key] !== b.settings[key]);
  return other ?? (setting && `settings: ${setting} is ${a.settings[setting]} and ${b.settings[setting]}`);
}

function mismatch(message: string): NavMeshError {
  return new NavMeshError('bad-setting', message);
}
