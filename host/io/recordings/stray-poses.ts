// Finds the poses that cannot be where the sensor was: zeros before a position fix, and glitches.
//
// The track is cut into runs wherever it jumps. The longest run is trusted, and the others are judged outward from it,
// each against the last pose that was kept.
import { distanceBetween, type Transform } from '../../base/transform.ts';
import { reachIn } from './timeline.ts';

export interface TrackPoint {
  pose: Transform;
  /** In seconds, if it is known. */
  time?: number;
}

type Run = TrackPoint[];
type JumpTest = (from: TrackPoint, to: TrackPoint) => boolean;

/** A jump is this many times the track's usual step, so that sparse frames have none. */
const JUMP_IN_STEPS = 10;
/** In metres: where frames have no times, a shorter step is never a jump. */
const UNTIMED_REACH = 100;
/** In metres: a longer step is always a jump, and what lies beyond it is no part of the map. */
const FAR = 10_000;
/** In metres: a shorter step is a sensor at rest. */
const MIN_STEP = 0.01;
/** A longer run is a new stretch of the track, as after relocalization. */
const MAX_GLITCH_FRAMES = 3;

/** Gives the reason for each point that should be left out. The positions must be finite. */
export function findStrayPoses(track: TrackPoint[]): Map<TrackPoint, string> {
  const isJump = jumpTestFor(track);
  const runs = splitIntoRuns(track, isJump);
  const strays = new Map<TrackPoint, string>();
  if (runs.length < 2) return strays;

  const main = runs.reduce((best, run) => (trustIn(run) > trustIn(best) ? run : best));
  const judgeOutward = (others: Run[], start: TrackPoint) => {
    let lastKept = start;
    for (const run of others) {
      const reason = isJump(lastKept, run[0]) && faultOf(run, main, distanceBetween(lastKept.pose, run[0].pose));
      if (reason) for (const point of run) strays.set(point, reason);
      else lastKept = run.at(-1)!;
    }
  };
  const later = runs.slice(runs.indexOf(main) + 1);
  const earlier = runs.slice(0, runs.indexOf(main)).map((run) => run.toReversed());
  judgeOutward(later, main.at(-1)!);
  judgeOutward(earlier.toReversed(), main[0]);
  return strays;
}

function jumpTestFor(track: TrackPoint[]): JumpTest {
  const fixes = track.filter((point) => !isZero(point));
  const steps = fixes
    .slice(1)
    .map((point, i) => distanceBetween(fixes[i].pose, point.pose))
    .filter((step) => step > MIN_STEP && step < FAR)
    .sort((a, b) => a - b);
  const usualStep: number | undefined = steps[(steps.length - 1) >> 1];

  return (from, to) => {
    const timedReach = from.time === undefined || to.time === undefined ? undefined : reachIn(to.time - from.time);
    const sparseReach = usualStep === undefined ? UNTIMED_REACH : JUMP_IN_STEPS * usualStep;
    const reach = Math.max(timedReach ?? UNTIMED_REACH, sparseReach);
    return distanceBetween(from.pose, to.pose) > Math.min(reach, FAR);
  };
}

function splitIntoRuns(track: TrackPoint[], isJump: JumpTest): Run[] {
  const runs: Run[] = [];
  track.forEach((point, i) => {
    if (i === 0 || isJump(track[i - 1], point)) runs.push([]);
    runs.at(-1)!.push(point);
  });
  return runs;
}

/** However many zeros there are, two fixes in a row outweigh them. A single fix outweighs only a single zero. */
function trustIn(run: Run): number {
  if (!run.every(isZero)) return run.length;
  return run.length > 1 ? 1.5 : 0.5;
}

function faultOf(run: Run, main: Run, distance: number): string | undefined {
  const where = `${distance.toFixed(0)} m from the rest of the track`;
  if (run.every(isZero)) return `its position is zero, ${where}, as when there is no position fix`;
  const isGlitch = run.length <= MAX_GLITCH_FRAMES && run.length < main.length;
  return isGlitch || distance > FAR ? `its pose is ${where}` : undefined;
}

/** The height may be the sensor's on the robot. */
function isZero({ pose: { position } }: TrackPoint): boolean {
  return position[0] === 0 && position[1] === 0;
}
