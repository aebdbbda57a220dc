// Holds the mesh that is shown. A large one takes seconds to read and to make a graph of, which would freeze the page.
import { NavMesh } from '../../api/mesh.ts';
import { messageOf } from '../../base/errors.ts';
import type { Goal } from '../../base/pose.ts';
import type { Colouring } from '../../navmesh/colours.ts';
import { holdsYaw, yawsOf } from '../../navmesh/fit.ts';
import { groundsNear } from '../../navmesh/ground-heights.ts';
import { DEFAULT_SNAP } from '../../navmesh/snap.ts';
import { rounded } from '../tools/rounding.ts';
import { exampleEndpoints } from './example-endpoints.ts';
import { outlineOf, quadsOf } from './outline.ts';
import { paint } from './paint.ts';

export type Requests = typeof requests;
export type Reply = { value: unknown } | { message: string };

let mesh: NavMesh;

const requests = {
  open(bytes: Uint8Array) {
    mesh = NavMesh.fromBytes(bytes);
    return outlineOf(mesh);
  },
  /** For a mesh that is only drawn. */
  quadsOf: (bytes: Uint8Array) => quadsOf(NavMesh.fromBytes(bytes).graph),
  paint: (colouring: Colouring, yaw?: number) => paint(mesh.graph, colouring, yaw),
  probe(spot: Goal) {
    const probe = mesh.probe({ x: spot.x, y: spot.y, z: spot.z });
    const yaws = yawsOf(probe, mesh.settings.channels);
    const isConfirmed = holdsYaw(yaws.confirmed, spot.yaw);
    const isSafe = probe.channels.length === mesh.settings.channels;
    return {
      z: probe.z,
      speed: probe.speed,
      yaws,
      isSafe,
      isConfirmed,
      fits: isConfirmed || holdsYaw(yaws.assumed, spot.yaw),
    };
  },
  /** The heights of the ground near a place, from the lowest up. */
  heightsAt: (place: { x: number; y: number }) => groundsNear(mesh.graph, place, DEFAULT_SNAP).map(({ z }) => z),
  /** The nearest valid pose, in round numbers if those are valid too. */
  fit(goal: Goal) {
    const pose = mesh.nearest(goal, DEFAULT_SNAP);
    return pose && mesh.isValid(rounded(pose)) ? rounded(pose) : pose;
  },
  exampleEndpoints: (bottom: number, top: number) => exampleEndpoints(mesh, bottom, top),
};

onmessage = ({ data: [name, args] }: MessageEvent<[keyof Requests, never[]]>) => {
  try {
    const answer: (...given: never[]) => unknown = requests[name];
    postMessage({ value: answer(...args) } satisfies Reply);
  } catch (error) {
    postMessage({ message: messageOf(error) } satisfies Reply);
  }
};
