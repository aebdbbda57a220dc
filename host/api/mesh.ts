import { wrap } from '../base/angles.ts';
import type { Point3 } from '../base/bounds.ts';
import { type Declarations, declaredIn, type Given, pick, resolve, resolveOptions } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import {
  checkGoal,
  checkPoint,
  checkPose,
  checkPoses,
  type Goal,
  type PathPose,
  type Point,
  type Pose,
} from '../base/pose.ts';
import { seededRandom } from '../base/random.ts';
import { headingOf } from '../base/typed-pose.ts';
import { checkKeys, checkNumber, show } from '../base/validate.ts';
import { type Fit, fitOf, type Hindrances, hindrancesOf } from '../navmesh/fit.ts';
import { decodeMesh, encodeMesh } from '../navmesh/format.ts';
import type { Graph } from '../navmesh/graph.ts';
import { endOf, type LinkGraph } from '../navmesh/link-graph.ts';
import { checkLinks, type Link } from '../navmesh/links.ts';
import { heightUnder, type MeshPose, nearestMeshPose, NOWHERE, pointOf, sectorAt } from '../navmesh/locate.ts';
import { mergeParts } from '../navmesh/merge.ts';
import type { MeshData } from '../navmesh/mesh-data.ts';
import { keepComponents } from '../navmesh/prune.ts';
import { samplePoses } from '../navmesh/sampler.ts';
import type { Settings } from '../navmesh/settings.ts';
import { type Slab, slabsAround } from '../navmesh/slab.ts';
import { DEFAULT_SNAP, snapChoices } from '../navmesh/snap.ts';
import { summarize, type Summary } from '../navmesh/summary.ts';
import type { Zone } from '../navmesh/zones.ts';
import { CautiousPlanner } from '../plan/cautious-planner.ts';
import type { LazyMesh } from '../plan/lazy-mesh.ts';
import { LEG_OPTIONS, PLAN_OPTIONS, type PlanOptions, resolvePlanOptions, TOUR_OPTIONS } from '../plan/options.ts';
import type { Plan } from '../plan/plan.ts';
import { checkStopCount, planTour, type Tour, type TourOptions } from '../plan/tour.ts';
import { snapInto, timeCosts, travelTimes } from '../plan/travel-times.ts';
import type { Robot } from '../robot/robot.ts';
import { whyOffMesh } from './off-mesh.ts';

/** What a mesh was built with. */
export interface BuiltWith {
  robot: Robot;
  settings: Settings;
  zones?: readonly Zone[];
}

/** What the mesh holds at a point. */
export interface Probe extends Fit, Hindrances {
  /** The height of the surface, or null where there is none. */
  z: number | null;
}

/** A convex polygon. Anywhere in it, the robot fits in its `channels` and at its `yaws`. It may have only assumed ones. */
export interface Polygon extends Fit, Hindrances {
  /** Counter-clockwise. */
  corners: Point3[];
}

export const RANDOM_OPTIONS = {
  seed: {
    about: 'The same seed gives the same random poses.',
    unit: 'number',
    range: [0, 2 ** 32 - 1],
    whole: true,
    default: 0,
  },
  assume: { about: 'Takes random poses on assumed ground too.', default: false },
} as const satisfies Declarations;

export const PRUNE_OPTIONS = {
  minArea: { about: 'Drops islands that are smaller than this.', unit: 'm²', range: [0, Infinity], default: 0 },
} as const satisfies Declarations;

export interface RandomOptions extends Given<typeof RANDOM_OPTIONS> {
  /** Only poses that the robot can reach from this one. */
  connectedTo?: Pose;
}

export interface PruneOptions extends Given<typeof PRUNE_OPTIONS> {
  /** Keeps only what can be reached from these poses, or from these points at any heading. They snap as a start does. */
  keepFrom?: readonly Goal[];
}

/**
 * Where a robot fits, and at which headings. A mesh never changes, so it can be shared freely. Queries are about confirmed
 * ground, unless they are given the option `assume`.
 */
export class NavMesh {
  readonly #data: MeshData;
  readonly #planner: CautiousPlanner;
  #summary?: Summary;

  /** @internal `twin` has the same slabs. */
  constructor(data: MeshData, twin?: NavMesh) {
    this.#data = data;
    this.#planner = new CautiousPlanner(data, twin && twin.#planner);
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
    const whole = new NavMesh(mergeParts(contents, names));
    return whole.#data.links?.length ? whole.withLinks(whole.#data.links) : whole;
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

  /** The zones that the mesh was built with. */
  get zones(): Zone[] {
    return structuredClone([...(this.#data.zones ?? [])]);
  }

  get links(): Link[] {
    return structuredClone([...(this.#data.links ?? [])]);
  }

  /** The same mesh with these links in place of its own. It needs no rebuild. */
  withLinks(links: readonly Link[]): NavMesh {
    const checked = checkLinks(links);
    for (const link of checked) this.checkEndsOf(link);
    return new NavMesh({ ...this.#data, links: checked }, this);
  }

  /** @internal */
  checkEndsOf(link: Link): void {
    for (const end of ['from', 'to'] as const) {
      if (endOf(this.graph, link, end)) continue;
      const why = whyOffMesh(this.graph, link[end], DEFAULT_SNAP);
      throw new NavMeshError('bad-setting', `the "${end}" end of the link ${show(link.id)} ${why}`);
    }
  }

  get summary(): Summary {
    this.#summary ??= summarize(this.graph);
    return structuredClone(this.#summary);
  }

  /** @internal Of confirmed and assumed ground together. */
  get graph(): Graph {
    return this.#planner.whole.graph;
  }

  /** @internal */
  get linkGraph(): LinkGraph {
    return this.#planner.whole.links;
  }

  /** @internal */
  get slabs(): readonly Slab[] {
    return this.#data.slabs;
  }

  /** @internal The slabs within `reach` metres of some points, whose graph is quicker to make than the whole one. */
  around(points: readonly Point[], reach: number): NavMesh {
    if (this.#planner.hasGraphs) return this;
    return new NavMesh({ ...this.#data, slabs: slabsAround(this.#data.slabs, points, reach, this.#data.settings) });
  }

  *polygons(): Generator<Polygon> {
    const { polygons } = this.graph;
    for (let polygon = 0, count = polygons.readAll(); polygon < count; polygon++) {
      yield { corners: polygons.corners(polygon), ...fitOf(polygons, polygon), ...hindrancesOf(polygons, polygon) };
    }
  }

  /** The quickest path that the planner finds, or the reason why there is none. If it leads over assumed ground, only its beginning. */
  plan(start: Pose, goal: Goal, options: PlanOptions = {}): Plan {
    checkPose('start', start);
    return this.#planner.plan(start, goalFrom('goal', goal), resolvePlanOptions(options));
  }

  /** A path through many stops, in the quickest order found. Stops that cannot be reached are left out, and listed. */
  tour(start: Pose, stops: readonly Goal[], options: TourOptions = {}): Tour {
    const steps = this.tourInSteps(start, stops, options);
    for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
  }

  /** @internal */
  tourInSteps(start: Pose, stops: readonly Goal[], options: TourOptions): Generator<void, Tour> {
    checkPose('start', start);
    const resolved = resolveOptions('bad-query', TOUR_OPTIONS, options, ['onProgress']);
    const forLegs = resolvePlanOptions(declaredIn(LEG_OPTIONS, resolved));
    const goals = goalsFrom('stops', stops);
    checkStopCount(goals.length, resolved.inOrder);
    return planTour(this.#on(resolved).planner, start, goals, {
      ...forLegs,
      ...resolved,
      onProgress: options.onProgress,
    });
  }

  /** Estimates of the seconds from one pose to each of many, from one search. They are infinite where no way leads. */
  travelTimes(from: Pose, goals: readonly Goal[], options: PlanOptions = {}): number[] {
    checkPose('from', from);
    const checked = goalsFrom('goals', goals);
    const { snap, closed, ...others } = resolvePlanOptions(options);
    const { graph, planner } = this.#on(others);
    const links = planner.links.closing(closed);
    const times = checked.map(() => Infinity);
    // As in a query, another choice for the start serves for the goals that the nearest one does not lead to.
    for (const start of snapChoices(graph, from, snap)) {
      const reached = links.componentsFrom(start.sector);
      const places = checked.map((goal, i) => (times[i] < Infinity ? undefined : snapInto(graph, reached, goal, snap)));
      const found = travelTimes(planner.space, links, timeCosts(graph.robot, others), start, places);
      found.forEach((seconds, i) => (times[i] = Math.min(times[i], seconds)));
      if (!times.includes(Infinity)) break;
    }
    return times;
  }

  /** The yaws that fit, and the height of the surface within 0.3 m above or below a point. */
  probe(point: Point): Probe {
    checkPoint('point', point);
    const sector = sectorAt(this.graph, point, NaN);
    if (sector === NOWHERE) return { channels: [], z: null };
    const { polygons, polygonOf } = this.graph;
    const z = heightUnder(this.graph, sector, point);
    return { ...fitOf(polygons, polygonOf[sector]), z, ...hindrancesOf(polygons, polygonOf[sector]) };
  }

  /** Whether the robot fits at this pose, crouched if need be, on a surface within 0.3 m of its height. */
  isValid(pose: Pose): boolean {
    return sectorOf(this.#planner.confirmed, 'pose', pose) !== NOWHERE;
  }

  /** The nearest valid pose within `reach` metres that has the same yaw. Without a yaw, one that fits is picked. */
  nearest(pose: Goal, reach = Infinity): Pose | undefined {
    checkGoal('pose', pose);
    checkNumber('bad-query', 'reach', reach, { min: 0, max: Infinity, unit: 'metres' });
    const { graph } = this.#planner.confirmed;
    const place = nearestMeshPose(graph, pose, reach);
    const { arcYaws, sectorArcs } = graph;
    return place && { ...pointOf(graph, place), yaw: pose.yaw ?? wrap(arcYaws.middleOf(sectorArcs[place.sector])) };
  }

  /** Whether the robot fits all the way as position and yaw change linearly, the yaw the short way round. */
  isMotionValid(from: Pose, to: Pose): boolean {
    checkPose('from', from);
    checkPose('to', to);
    return this.#planner.confirmed.isLegValid({ ...from, crouch: true, link: undefined }, to);
  }

  /**
   * Whether a path, perhaps from an earlier mesh, holds on this one: with the robot upright except where the path says
   * `crouch`, and with the links that it names. An empty path does not.
   */
  isPathValid(poses: readonly PathPose[], options: Pick<PlanOptions, 'assume'> = {}): boolean {
    checkPoses(poses);
    checkKeys('bad-query', 'the options', options, ['assume']);
    return this.#planner.isPathValid(poses, this.#on(options));
  }

  /** Whether both poses are valid, and the robot can get from the first to the second without the `closed` links. */
  areConnected(a: Pose, b: Pose, options: Pick<PlanOptions, 'closed' | 'assume'> = {}): boolean {
    checkKeys('bad-query', 'the options', options, ['closed', 'assume']);
    const mesh = this.#on(options);
    const links = mesh.links.closing(PLAN_OPTIONS.closed.check(options.closed ?? []));
    const [from, to] = [sectorOf(mesh, 'a', a), sectorOf(mesh, 'b', b)];
    return from !== NOWHERE && to !== NOWHERE && links.leadsFrom(from, to);
  }

  /** Valid poses without end, uniform by area. There are none if the mesh is empty or `connectedTo` is not valid. */
  randomPoses(options: RandomOptions = {}): Generator<PathPose, void> {
    const { seed } = resolveOptions('bad-query', RANDOM_OPTIONS, options, ['connectedTo']);
    const mesh = this.#on(options);
    const { graph } = mesh;
    const from = options.connectedTo && sectorOf(mesh, 'connectedTo', options.connectedTo);
    const reached = from === NOWHERE ? new Set() : from === undefined ? undefined : mesh.links.componentsFrom(from);
    return samplePoses(graph, seededRandom(seed), (sector) => reached?.has(graph.componentOf(sector)) ?? true);
  }

  /** A mesh without the ground that is of no use: on roofs and tables, or inside closed solids. Assumed ground counts. */
  prune(options: PruneOptions): NavMesh {
    const { minArea } = resolveOptions('bad-query', PRUNE_OPTIONS, options, ['keepFrom']);
    const reached =
      options.keepFrom &&
      new Set([options.keepFrom].flat().flatMap((from, i) => this.#componentsNear(`keepFrom[${i}]`, from)));
    const areas = this.graph.componentAreas();
    // The car of a lift is small, and still of use.
    const linked = new Set(
      this.linkGraph.edges.flatMap(({ from, to }) => [from, to]).map(({ sector }) => this.graph.componentOf(sector)),
    );
    const isKept = (component: number) =>
      (areas.get(component)! >= minArea || linked.has(component)) && (reached?.has(component) ?? true);
    const keepsEnd = (end?: MeshPose) => end && isKept(this.graph.componentOf(end.sector));
    const links = this.#data.links?.filter(
      (link) => keepsEnd(endOf(this.graph, link, 'from')) && keepsEnd(endOf(this.graph, link, 'to')),
    );
    const slabs = keepComponents(this.#data.slabs, this.graph, isKept);
    // A pruned part no longer says that it found no ground where it has none.
    return new NavMesh({ ...this.#data, links, slabs, built: undefined });
  }

  #componentsNear(name: string, pose: Goal): number[] {
    checkGoal(name, pose);
    const { graph } = this;
    const places = [...snapChoices(graph, pose, DEFAULT_SNAP)];
    if (!places.length) throw new NavMeshError('bad-query', `${name} ${whyOffMesh(graph, pose, DEFAULT_SNAP)}`);
    return places.flatMap(({ sector }) => [...this.linkGraph.componentsFrom(sector)]);
  }

  #on(options: Pick<PlanOptions, 'assume'>): LazyMesh {
    return this.#planner.on(resolve('bad-query', pick(PLAN_OPTIONS, 'assume'), options));
  }
}

function sectorOf(mesh: LazyMesh, name: string, pose: Pose): number {
  checkPose(name, pose);
  return sectorAt(mesh.graph, pose, pose.yaw);
}

function goalsFrom(name: string, goals: readonly Goal[]): Goal[] {
  if (!Array.isArray(goals))
    throw new NavMeshError('bad-query', `${name} is ${show(goals)}; give an array of {x, y, z, yaw}`);
  return goals.map((goal, i) => goalFrom(`${name}[${i}]`, goal));
}

function goalFrom(name: string, goal: Goal): Goal {
  checkGoal(name, goal);
  // A heading under another name, such as `theta`, must not pass for a goal without one.
  return { x: goal.x, y: goal.y, z: goal.z, yaw: goal.yaw ?? headingOf(name, goal) };
}
