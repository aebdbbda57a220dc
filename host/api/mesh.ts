import { wrap } from '../base/angles.ts';
import type { Point3 } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkGoal, checkPoint, checkPose, checkPoses, type Goal, type Point, type Pose } from '../base/pose.ts';
import { seededRandom } from '../base/random.ts';
import { headingOf } from '../base/typed-pose.ts';
import { checkKeys, checkNumber, show } from '../base/validate.ts';
import { decodeMesh, encodeMesh, type MeshData } from '../navmesh/format.ts';
import { Graph } from '../navmesh/graph.ts';
import {
  EPSILON,
  heightUnder,
  nearestMeshPose,
  NOWHERE,
  pointOf,
  sectorAt,
  VERTICAL_REACH,
} from '../navmesh/locate.ts';
import { mergeParts } from '../navmesh/merge.ts';
import { keepComponents } from '../navmesh/prune.ts';
import { samplePoses } from '../navmesh/sampler.ts';
import type { Settings } from '../navmesh/settings.ts';
import { type Slab, slabBounds } from '../navmesh/slab.ts';
import { DEFAULT_SNAP, snapChoices } from '../navmesh/snap.ts';
import { summarize, type Summary } from '../navmesh/summary.ts';
import { Tracer } from '../navmesh/tracer.ts';
import { type PlanOptions, resolvePlanOptions } from '../plan/options.ts';
import { type Plan, Planner } from '../plan/planner.ts';
import type { Robot } from '../robot/robot.ts';
import { whyOffMesh } from './off-mesh.ts';

/** What the mesh holds at a point. */
export interface Probe {
  /** The channels in which the robot fits. Channel k of N holds the yaws within π/N of 2πk/N. */
  channels: number[];
  /** The height of the surface, or null where there is none. */
  z: number | null;
}

/** A convex polygon. Anywhere in it, at any yaw in one of its channels, the robot fits. */
export interface Polygon {
  /** Counter-clockwise. */
  corners: Point3[];
  channels: number[];
}

export interface RandomOptions {
  /** The same seed gives the same poses. The default is 0. */
  seed?: number;
  /** Only poses that the robot can reach from this one. */
  connectedTo?: Pose;
}

export interface PruneOptions {
  /** Keeps only what can be reached from these poses, or from these points at any heading. They snap as a start does. */
  keepFrom?: readonly Goal[];
  /** Drops components of fewer square metres. */
  minArea?: number;
}

/** Where a robot fits, and at which headings. A mesh never changes, so it can be shared freely. */
export class NavMesh {
  readonly #data: MeshData;
  #graph?: Graph;
  #summary?: Summary;
  #planner?: Planner;
  #tracer?: Tracer;

  /** @internal */
  constructor(data: MeshData) {
    this.#data = data;
  }

  /** Reads the contents of a mesh file. */
  static fromBytes(bytes: Uint8Array): NavMesh {
    return new NavMesh(decodeMesh(bytes));
  }

  /** Joins parts that were built with `bounds`. They may overlap. The whole is what one build would have given. */
  static merge(parts: readonly NavMesh[]): NavMesh {
    if (!Array.isArray(parts) || !parts.length || !parts.every((part) => part instanceof NavMesh))
      throw new NavMeshError('bad-setting', `parts is ${show(parts)}; give an array of one or more meshes`);
    const names = parts.map((_, i) => `parts[${i}]`);
    return NavMesh.mergeNamed(parts, names);
  }

  /** @internal */
  static mergeNamed(parts: readonly NavMesh[], names: readonly string[]): NavMesh {
    const contents = parts.map((part) => part.#data);
    return new NavMesh(mergeParts(contents, names));
  }

  /** The contents of a mesh file. */
  toBytes(): Uint8Array {
    return encodeMesh(this.#data);
  }

  get robot(): Robot {
    return structuredClone(this.#data.robot);
  }

  get settings(): Readonly<Settings> {
    return { ...this.#data.settings };
  }

  get summary(): Summary {
    this.#summary ??= summarize(this.graph);
    return structuredClone(this.#summary);
  }

  /** @internal */
  get graph(): Graph {
    this.#graph ??= new Graph(this.#data);
    return this.#graph;
  }

  /** @internal */
  get slabs(): readonly Slab[] {
    return this.#data.slabs;
  }

  /** @internal The slabs within `reach` metres of some points, whose graph is quicker to make than the whole one. */
  around(points: readonly Point[], reach: number): NavMesh {
    const isNear = (slab: Slab) => {
      const { min, max } = slabBounds(slab, this.#data.settings);
      const isWithin = (value: number, axis: number) => value >= min[axis] - reach && value <= max[axis] + reach;
      return points.some(({ x, y, z }) => isWithin(x, 0) && isWithin(y, 1) && isWithin(z, 2));
    };
    return this.#graph ? this : new NavMesh({ ...this.#data, slabs: this.#data.slabs.filter(isNear) });
  }

  *polygons(): Generator<Polygon> {
    const { polygons } = this.graph;
    for (let polygon = 0; polygon < polygons.count; polygon++) {
      yield { corners: polygons.corners(polygon), channels: [...polygons.sets[polygon].channels] };
    }
  }

  /** The quickest path that the planner finds, or the reason why there is none. */
  plan(start: Pose, goal: Goal, options: PlanOptions = {}): Plan {
    checkPose('start', start);
    checkGoal('goal', goal);
    // A heading under another name, such as `theta`, must not pass for a goal without one.
    const yaw = goal.yaw ?? headingOf('goal', goal);
    this.#planner ??= new Planner(this.graph);
    return this.#planner.plan(start, { x: goal.x, y: goal.y, z: goal.z, yaw }, resolvePlanOptions(options));
  }

  /** The channels and the height of the surface within 0.3 m above or below a point. */
  probe(point: Point): Probe {
    checkPoint('point', point);
    const { polygons, polygonOf } = this.graph;
    const sector = sectorAt(this.graph, point, NaN);
    if (sector === NOWHERE) return { channels: [], z: null };
    const z = heightUnder(this.graph, sector, point);
    return { channels: [...polygons.sets[polygonOf[sector]].channels], z };
  }

  /** Whether the robot fits at this pose, on a surface within 0.3 m of its height. */
  isValid(pose: Pose): boolean {
    checkPose('pose', pose);
    return sectorAt(this.graph, pose, pose.yaw) !== NOWHERE;
  }

  /** The nearest valid pose within `reach` metres that has the same yaw. Without a yaw, one that fits is picked. */
  nearest(pose: Goal, reach = Infinity): Pose | undefined {
    checkGoal('pose', pose);
    checkNumber('bad-query', 'reach', reach, { min: 0, max: Infinity, unit: 'metres' });
    const place = nearestMeshPose(this.graph, pose, reach);
    const { arcYaws, sectorArcs } = this.graph;
    return place && { ...pointOf(this.graph, place), yaw: pose.yaw ?? wrap(arcYaws[2 * sectorArcs[place.sector]]) };
  }

  /** Whether the robot fits all the way as position and yaw change linearly, the yaw the short way round. */
  isMotionValid(from: Pose, to: Pose): boolean {
    checkPose('from', from);
    checkPose('to', to);
    const { graph } = this;
    const [originX, originY] = graph.polygons.origin;
    const start = { x: from.x - originX, y: from.y - originY, yaw: from.yaw, sector: sectorAt(graph, from, from.yaw) };
    if (start.sector === NOWHERE) return false;
    this.#tracer ??= new Tracer(graph, EPSILON);
    const end = this.#tracer.trace(start, to.x - from.x, to.y - from.y, wrap(to.yaw - from.yaw));
    return end !== NOWHERE && Math.abs(heightUnder(graph, end, to) - to.z) <= VERTICAL_REACH;
  }

  /** Whether a path, perhaps from an earlier mesh, holds on this one. An empty path does not. */
  isPathValid(poses: readonly Pose[]): boolean {
    checkPoses(poses);
    return poses.length > 0 && poses.every((pose, i) => this.isMotionValid(poses[Math.max(i - 1, 0)], pose));
  }

  /** Whether both poses are valid, and the robot can get from one to the other. */
  areConnected(a: Pose, b: Pose): boolean {
    const component = this.#componentAt('a', a);
    return this.#componentAt('b', b) === component && component !== NOWHERE;
  }

  /** Valid poses without end, uniform by area. There are none if the mesh is empty or `connectedTo` is not valid. */
  randomPoses(options: RandomOptions = {}): Generator<Pose, void> {
    checkKeys('bad-query', 'the options', options, ['seed', 'connectedTo']);
    const seed = checkNumber('bad-query', 'seed', options.seed ?? 0, {
      min: 0,
      max: 2 ** 32 - 1,
      unit: 'no unit',
      whole: true,
    });
    const component = options.connectedTo && this.#componentAt('connectedTo', options.connectedTo);
    return samplePoses(
      this.graph,
      seededRandom(seed),
      (sector) => component === undefined || this.graph.componentOf(sector) === component,
    );
  }

  /** A mesh without the ground that is of no use: on roofs and tables, or inside closed solids. */
  prune(options: PruneOptions): NavMesh {
    checkKeys('bad-query', 'the options', options, ['keepFrom', 'minArea']);
    const minArea = checkNumber('bad-query', 'minArea', options.minArea ?? 0, {
      min: 0,
      max: Infinity,
      unit: 'square metres',
    });
    const reached =
      options.keepFrom &&
      new Set([options.keepFrom].flat().flatMap((from, i) => this.#componentsNear(`keepFrom[${i}]`, from)));
    const areas = this.graph.componentAreas();
    const isKept = (component: number) => areas.get(component)! >= minArea && (reached?.has(component) ?? true);
    return new NavMesh({ ...this.#data, slabs: keepComponents(this.#data.slabs, this.graph, isKept) });
  }

  #componentsNear(name: string, pose: Goal): number[] {
    checkGoal(name, pose);
    const { graph } = this;
    const places = [...snapChoices(graph, pose, DEFAULT_SNAP)];
    if (!places.length) throw new NavMeshError('bad-query', `${name} ${whyOffMesh(graph, pose, DEFAULT_SNAP)}`);
    return places.map(({ sector }) => graph.componentOf(sector));
  }

  #componentAt(name: string, pose: Pose): number {
    checkPose(name, pose);
    const sector = sectorAt(this.graph, pose, pose.yaw);
    return sector === NOWHERE ? NOWHERE : this.graph.componentOf(sector);
  }
}
