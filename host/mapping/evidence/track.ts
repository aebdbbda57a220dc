// The poses that the robot has driven through. Its body confirms only the ground that it covers, and a mesh needs a
// margin beyond that. So where no floor was seen beside its track, these poses are its only confirmed way.
import { wrap } from '../../base/angles.ts';
import { runsWhere } from '../../base/arrays.ts';
import type { Bounds } from '../../base/bounds.ts';
import type { Pose } from '../../base/pose.ts';
import { circumradius, type Footprint, footprintTest } from '../../robot/footprint.ts';
import { COLUMN_SIZE } from './grid.ts';

/** In radians. Between two poses that differ by more, the robot's way may have been far from a straight line. */
const WIDEST_TURN = Math.PI / 6;
/** In metres. A smaller robot's turns are kept as finely as those of one with this radius: every 11°. */
const LEAST_RADIUS = 0.5;
/** So many poses are kept before and after each that is needed, so that it still leads onto a mesh whose edge has shifted. */
const LEAD = 10;
/** Pruning takes a graph of the mesh, so it waits for so many new poses. */
const PRUNING_PERIOD = 50;
/** About 100 m of unconfirmed track. Past that, the oldest poses go. */
const MAX_POSES = 1000;

export class Track {
  /** Each is a list of poses with no jump between them. */
  runs: Pose[][];
  #added = 0;
  readonly #verdicts = new WeakMap<Pose, boolean>();

  constructor(runs: Pose[][] = []) {
    this.runs = runs;
  }

  get isPruningDue(): boolean {
    return this.#added >= PRUNING_PERIOD;
  }

  /** A pose is kept once any of the robot's base has moved by a column. */
  add(footprint: Footprint, { x, y, z, yaw }: Pose): void {
    const pose = { x, y, z, yaw: wrap(yaw) };
    const last = this.runs.at(-1)?.at(-1);
    const turn = last ? Math.abs(wrap(yaw - last.yaw)) : Infinity;
    if (
      last &&
      Math.hypot(x - last.x, y - last.y, z - last.z) + turn * Math.max(circumradius(footprint), LEAST_RADIUS) <
        COLUMN_SIZE
    )
      return;
    if (last && turn <= WIDEST_TURN && footprintTest(footprint, pose, 0)(last.x, last.y)) this.runs.at(-1)!.push(pose);
    else this.runs.push([pose]);
    this.#added++;
  }

  posesIn({ min, max }: Bounds): Pose[] {
    const isIn = (value: number, axis: number) => value >= min[axis] && value <= max[axis];
    return this.runs.flatMap((run) => run.filter(({ x, y, z }) => isIn(x, 0) && isIn(y, 1) && isIn(z, 2)));
  }

  /** The runs of poses that pass a test. A pose is tested again only after `doubt`. */
  where(passes: (pose: Pose) => boolean): Pose[][] {
    const verdictOn = (pose: Pose) => this.#verdicts.get(pose) ?? this.#verdicts.set(pose, passes(pose)).get(pose)!;
    return this.runs.flatMap((run) => runsWhere(run, verdictOn));
  }

  doubt(box: Bounds): void {
    for (const pose of this.posesIn(box)) this.#verdicts.delete(pose);
  }

  /** Forgets the legs that the mesh confirms without it. */
  prune(isConfirmed: (pose: Pose, next?: Pose) => boolean): void {
    const newest = this.runs.at(-1)?.at(-1);
    const needed = this.runs.flatMap((run) => {
      const isNeeded = run.map((pose, i) => pose === newest || !isConfirmed(pose, run[i + 1]));
      return runsWhere(run, (_, i) => isNeeded.slice(Math.max(i - LEAD, 0), i + LEAD + 1).includes(true));
    });
    let surplus = needed.flat().length - MAX_POSES;
    this.runs = needed.flatMap((run) => runsWhere(run, () => surplus-- <= 0));
    this.#added = 0;
  }
}
