// Meshes of one slab that are written by hand, as docs/file-format.md specifies.
import { NavMesh } from '../../host/index.ts';
import { resolveSettings } from '../../host/navmesh/settings.ts';
import { resolveRobot } from '../../host/robot/spec.ts';

export const [CROUCHED, ASSUMED] = [1, 2];

/** The yaw at which a subchannel begins. They are numbered through the full turn, and this one may be a fraction. */
export const yawAt = (subchannel, channels = 40) => ((subchannel / 32 - 0.5) * 2 * Math.PI) / channels;

/**
 * Each polygon is `{ box, runs }`, on level ground. A box is `[west, south, east, north]` in subcells, and a run is
 * `[first subchannel, count, flags]`. What a run has of a channel becomes an entry, unless it is all of it.
 */
export function slabOf(polygons, channels = 40) {
  const sections = { polygons: [], attributes: [], confirmed: [] };
  const entries = [];
  polygons.forEach(({ box: [west, south, east, north], runs }, polygon) => {
    // Set i lacks what has any of the flags i.
    const sets = [0, 1, 2, 3].map(() => Array(Math.ceil(channels / 32)).fill(0));
    for (const [first, count, flags = 0] of runs) {
      const words = Array(channels).fill(0);
      for (let i = first; i < first + count; i++) words[(i >> 5) % channels] |= 1 << i;
      words.forEach((bits, channel) => {
        if (bits === -1) sets.forEach((set, i) => (set[channel >> 5] |= i & flags ? 0 : 1 << channel));
        else if (bits) entries.push([(polygon << 11) | (flags << 9) | channel, bits]);
      });
    }
    sections.polygons.push(west | (south << 16), east | (north << 16), 8 * 128, 0, 0, ...sets[0]);
    sections.attributes.push(10_000, ...sets[CROUCHED]);
    sections.confirmed.push(...sets[ASSUMED], ...sets[ASSUMED | CROUCHED]);
  });
  const hasWhole = (flag) => polygons.some(({ runs }) => runs.some(([, count, flags]) => count >= 32 && flags & flag));
  entries.sort((a, b) => a[0] - b[0] || (a[1] >>> 0) - (b[1] >>> 0));
  return {
    ...{ x: 0, y: 0, z: 0, polygons: Int32Array.from(sections.polygons) },
    ...(hasWhole(CROUCHED) && { attributes: Int32Array.from(sections.attributes) }),
    ...(hasWhole(ASSUMED) && { confirmed: Int32Array.from(sections.confirmed) }),
    ...(entries.length && { subchannels: Int32Array.from(entries.flat()) }),
  };
}

/** It has been through a file. */
export function meshOfSlab(slab, { robot = 'anymal', channels = 40 } = {}) {
  const data = { robot: resolveRobot(robot), settings: resolveSettings({ channels }), slabs: [slab] };
  return NavMesh.fromBytes(new NavMesh(data).toBytes());
}
