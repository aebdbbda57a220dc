// The survey of a whole cloud, and exact questions about it in metres.
// prettier-ignore
import {
  MEASURED_GROUND, OBSTACLE, PRISM_BOTTOM, PRISM_ROLE, PRISM_TOP, PRISM_WORDS, PRISM_X, PRISM_Y, SUBCELLS_ACROSS,
} from '../../../engine/layout.ts';
import type { SolidCloud } from '../../audit/collision-scene.ts';
import { type Bounds, boundsOf, overlap, type Point3 } from '../../base/bounds.ts';
import type { CheckedCloud } from '../../base/cloud.ts';
import { speedsOf, type Terrain } from '../../base/labels.ts';
import type { Marking } from '../../base/marking.ts';
import type { Scene } from '../../base/scene.ts';
import type { BuildConfig } from '../../pipeline/config.ts';
import { checkExtent } from '../../pipeline/tiles/quantize.ts';
import type { Bins } from '../evidence/bins.ts';
import { binsOfCloud } from '../evidence/clouds.ts';
import { COLUMN_SIZE, inUnits, UNITS_A_METRE } from '../evidence/grid.ts';
import { removeCeilings } from './ceilings.ts';
import { limitsFor } from './limits.ts';
import { markingsOf } from './labelled-areas.ts';
import { forEachSubcell, isGround } from './prisms.ts';
import { Surveyor } from './survey.ts';
import { SurveyedBins } from './surveyed-bins.ts';
import { withNeighbours } from './window.ts';

/** What became of a cloud's points. Areas are in square metres. */
export interface CloudReport {
  /** All the ground that the points show, whether the robot fits on it or not. */
  groundArea: number;
  /** What is not ground: level surfaces that are ceilings, and mirror images under the floor. */
  ceilingArea: number;
  ghostArea: number;
  /** The part of the ceilings under which the points show no ground. */
  floorlessArea: number;
  /** Points that stand alone. The way through them is assumed. */
  strayPoints: number;
}

export class CloudSurvey extends SurveyedBins implements SolidCloud {
  readonly columnSize = COLUMN_SIZE;
  readonly report: CloudReport;
  readonly bins: Bins;

  /** `scene` has the triangles on which the robot may stand among the points. */
  constructor(
    cloud: CheckedCloud,
    scene: Scene,
    { robot, settings, voxelSize }: Pick<BuildConfig, 'robot' | 'settings'> & { voxelSize?: number },
    onProgress?: (share: number) => void,
  ) {
    super(settings.cellSize);
    checkExtent(boundsOf(cloud.points), settings.cellSize);
    const { evidence, keepsStrays = false } = cloud;
    const limits = limitsFor(robot, settings, scene.indices.length > 0);
    const terms = { limits, keepsStrays, blindRing: evidence?.blindRing };
    this.bins = binsOfCloud(cloud, robot, voxelSize);
    for (const { surveys, share } of new Surveyor().survey(this.bins, withNeighbours(this.bins.all()), terms)) {
      for (const survey of surveys) this.set(survey);
      onProgress?.(share);
    }

    const all = this.all();
    // A live map's points know the side from which they were seen.
    const { ceilings = 0, floorless = 0, ghosts = 0 } = evidence ? {} : removeCeilings(this.bins, all, limits, cloud);
    const areaOf = (columns: number) => columns * COLUMN_SIZE ** 2;
    this.report = {
      groundArea: areaOf(all.reduce((sum, { heights }) => sum + heights.length, 0) - ceilings - ghosts),
      ceilingArea: areaOf(ceilings),
      floorlessArea: areaOf(floorless),
      ghostArea: areaOf(ghosts),
      strayPoints: all.reduce((sum, { strays }) => sum + strays, 0),
    };
  }

  /** The ground that is slow or forbidden for the survey's robot, with the shares that `terrain` gives its labels. */
  markings(terrain: Terrain = {}): Marking[] {
    return markingsOf(this.labelledAreasIn(), speedsOf(this.bins.labels, terrain));
  }

  groundsIn(box: Bounds): Point3[] {
    const found: Point3[] = [];
    this.#forEachPrism(box, (prisms, at) => {
      if (isGround(prisms[at + PRISM_ROLE]) && reachesInto(prisms, at, box)) found.push(middleOf(prisms, at));
    });
    return found;
  }

  obstaclesIn(box: Bounds): Point3[] {
    const found: Point3[] = [];
    this.#forEachPrism(box, (prisms, at) => {
      if (prisms[at + PRISM_ROLE] !== OBSTACLE) return;
      const [, , z] = middleOf(prisms, at);
      forEachSubcell(prisms, at, (x, y) => found.push([x * COLUMN_SIZE, y * COLUMN_SIZE, z]));
    });
    return found.filter((point) => overlap(box, { min: point, max: point }));
  }

  doubtsIn(box: Bounds): Point3[] {
    const found: Point3[] = [];
    let measured = '';
    this.#forEachPrism(box, (prisms, at) => {
      const [role, middle] = [prisms[at + PRISM_ROLE], middleOf(prisms, at)];
      // Assumed ground also follows most measured ground, to fill in between its points.
      if (role === MEASURED_GROUND) measured = middle.join();
      else if (role !== OBSTACLE && middle.join() !== measured) found.push(middle);
    });
    return found;
  }

  measuredIn(box: Bounds): Point3[] {
    const [min, max] = [box.min.map(inUnits), box.max.map(inUnits)];
    const found: Point3[] = [];
    const radius = Math.hypot(max[0] - min[0], max[1] - min[1]) / 2;
    this.bins.forEachNear((min[0] + max[0]) / 2, (min[1] + max[1]) / 2, radius, min[2], max[2], (_bin, _at, ...point) =>
      found.push(point.map((units) => units / UNITS_A_METRE) as Point3),
    );
    return found.filter((point) => overlap(box, { min: point, max: point }));
  }

  /** Visits those whose columns the box meets, at the height of their middles. */
  #forEachPrism(box: Bounds, visit: (prisms: Int32Array, at: number) => void): void {
    const [west, south, east, north] = [box.min[0], box.min[1], box.max[0], box.max[1]].map((metres) =>
      Math.floor(metres / COLUMN_SIZE),
    );
    for (const { prisms } of this.over(box)) {
      for (let at = 0; at < prisms.length; at += PRISM_WORDS) {
        const [x, y] = [prisms[at + PRISM_X], prisms[at + PRISM_Y]];
        if (x < west || x > east || y < south || y > north) continue;
        const [, , z] = middleOf(prisms, at);
        if (z >= box.min[2] && z <= box.max[2]) visit(prisms, at);
      }
    }
  }
}

/** In metres. */
function middleOf(prisms: Int32Array, at: number): Point3 {
  const z = (prisms[at + PRISM_BOTTOM] + prisms[at + PRISM_TOP]) / 2 / UNITS_A_METRE;
  return [(prisms[at + PRISM_X] + 0.5) * COLUMN_SIZE, (prisms[at + PRISM_Y] + 0.5) * COLUMN_SIZE, z];
}

/** Whether any of a prism's subcells meets a box, as seen from above. */
function reachesInto(prisms: Int32Array, at: number, { min, max }: Bounds): boolean {
  const half = COLUMN_SIZE / SUBCELLS_ACROSS / 2 + 1e-9;
  const meets = (columns: number, axis: number) =>
    columns * COLUMN_SIZE + half >= min[axis] && columns * COLUMN_SIZE - half <= max[axis];
  let isMet = false;
  forEachSubcell(prisms, at, (x, y) => (isMet ||= meets(x, 0) && meets(y, 1)));
  return isMet;
}
