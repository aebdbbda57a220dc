// Begins a live map from a scene. Its triangles stay as they are. Its points are evidence like any other, which today's rays may
// refute, but they must first be told what a finished cloud does not record: from which side they were seen.
import { PointSpread } from '../base/point-spread.ts';
import { type CheckedScene, crop } from '../base/scene.ts';
import { type Bin, positionOf } from './evidence/bin.ts';
import { Bins } from './evidence/bins.ts';
import { BIN_COLUMNS } from './evidence/grid.ts';
import { LabelTable } from './evidence/label-table.ts';
import { FROM_ABOVE, HEIGHT, OPAQUE, packView, POINT_WORDS, PRIOR, STATE, VIEW } from './evidence/point.ts';
import type { MapData } from './map-format.ts';
import { objectsOf, PRIOR_ID, zonesAndLinksIn } from './map-objects.ts';
import type { MapSettings } from './options.ts';
import { MOST_NOISE, SAME_THING } from './sensor-model.ts';
import { CloudSurvey } from './survey/cloud-survey.ts';
import { NO_FLOOR } from './survey/grounds.ts';
import type { BinSurvey } from './survey/survey.ts';

/** A thing whose points begin this near to the ground stands on it. */
const FOOT = 2 * SAME_THING;

export function newMap(settings: MapSettings, prior: CheckedScene = { positions: [], indices: [] }): MapData {
  const objects = objectsOf([zonesAndLinksIn(prior)]);
  const { positions: triangles, labels } = crop(prior);
  if (triangles.length) objects.set(PRIOR_ID, { triangles, labels });
  const map = { ...settings, objects, clock: 0 };
  if (!prior.cloud) return { ...map, bins: new Bins(settings.voxelSize, new LabelTable(settings.robot.terrain)) };

  // With any terrain the points keep their labels, which another robot may need.
  const survey = new CloudSurvey(prior.cloud, prior, {
    ...settings,
    robot: { ...settings.robot, terrain: settings.robot.terrain ?? {} },
  });
  for (const bin of prior.cloud.evidence ? [] : survey.bins.all()) {
    for (let column = 0; column < BIN_COLUMNS; column++) {
      const grounds = groundsIn(survey.get(bin.x, bin.y), column);
      markCeilings(bin, column, grounds);
      markOpaque(survey.bins, bin, column, grounds);
    }
  }
  return { ...map, bins: survey.bins };
}

export function hasPrior({ objects, bins }: MapData): boolean {
  const isPrior = (word: number, i: number) => i % POINT_WORDS === STATE && word & PRIOR;
  return objects.has(PRIOR_ID) || bins.all().some(({ points, end }) => points.subarray(0, end).some(isPrior));
}

interface Ground {
  height: number;
  isFloor: boolean;
}

function groundsIn(survey: BinSurvey | undefined, column: number): Ground[] {
  const grounds: Ground[] = [];
  for (let i = survey?.starts[column] ?? 0; survey && i < survey.starts[column + 1]; i++)
    grounds.push({ height: survey.heights[i], isFloor: !(survey.flags[i] & NO_FLOOR) });
  return grounds;
}

/** The points of a ceiling were not seen from above. */
function markCeilings({ points, starts }: Bin, column: number, grounds: Ground[]): void {
  if (grounds.every(({ isFloor }) => isFloor)) return;
  for (let at = starts[column]; at < starts[column + 1]; at += POINT_WORDS) {
    const off = ({ height }: Ground) => Math.abs(height - points[at + HEIGHT]);
    const nearest = grounds.reduce((best, ground) => (off(ground) < off(best) ? ground : best));
    if (!nearest.isFloor && off(nearest) <= FOOT) points[at + STATE] &= ~FROM_ABOVE;
  }
}

/** Any ray may refute a point, unless it is part of a thin upright sheet that hangs in the air. That is how glass looks. */
function markOpaque(bins: Bins, bin: Bin, column: number, grounds: Ground[]): void {
  const { points, starts } = bin;
  let glassView: number | undefined;
  for (let at = starts[column], last = -Infinity; at < starts[column + 1]; at += POINT_WORDS) {
    const z = points[at + HEIGHT];
    const isStanding = grounds.length > 0 && z - grounds[0].height <= FOOT;
    if (z - last > FOOT) glassView = isStanding ? undefined : viewOfSheet(bins, bin, at);
    if (glassView === undefined) points[at + STATE] |= OPAQUE;
    else points[at + VIEW] = glassView;
    last = z;
  }
}

/** The normal of the upright sheet in which the points around one lie, if they do. */
function viewOfSheet(bins: Bins, bin: Bin, at: number): number | undefined {
  const [x, y, z] = positionOf(bin, at, bin.points);
  const spread = new PointSpread();
  // Each point stands for an upright line, since one ring of a lidar leaves only a row of them.
  bins.forEachNear(x, y, FOOT, z - SAME_THING, z + SAME_THING, (_bin, _at, east, north) => {
    for (const up of [-FOOT, FOOT]) spread.add(east - x, north - y, up);
  });
  const { normal, across, narrower } = spread.bestPlane();
  return across < MOST_NOISE ** 2 && narrower > 4 * across ? packView(...normal) : undefined;
}
