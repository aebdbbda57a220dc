// The simple rule that exploration is measured against: go to the nearest place where the robot has not been.
import type { LiveMap, NavMesh, Point, Pose } from '../../host/index.ts';
import { metresApart } from '../../host/mapping/explore/point-index.ts';
import { placesIn } from '../../host/mapping/explore/places.ts';
import type { Answer } from './simulation.ts';

/** As `map.explore` plans, so that only the choice of goals differs. */
/** In metres: how near the robot must come to its goal, and to any other place for that to count as visited. */
const ARRIVED = 0.1;
const VISITED = 1;

export class NearestUnvisited {
  readonly #map: LiveMap;
  readonly #visited: Point[] = [];
  #goal?: Point;

  constructor(map: LiveMap) {
    this.#map = map;
  }

  /** It keeps a goal until it is there, so it does not dither either. */
  async choose(pose: Pose): Promise<Answer> {
    this.#visited.push(pose);
    if (this.#goal && metresApart(pose, this.#goal) > ARRIVED) {
      const plan = this.#map.mesh.plan(pose, this.#goal);
      if (plan.status === 'ok' && plan.length > ARRIVED) return plan;
    }
    const { mesh } = await this.#map.update({ flush: true });
    for (this.#goal of this.#unvisitedFrom(pose, mesh)) {
      const plan = mesh.plan(pose, this.#goal);
      if (plan.status === 'ok') return plan;
    }
    return { status: 'done', poses: [] };
  }

  /** Those that can be reached, the nearest first. */
  #unvisitedFrom(pose: Pose, mesh: NavMesh): Point[] {
    const places = placesIn(mesh.graph, () => true)
      .map(({ x, y, z }) => ({ x, y, z }))
      .filter((place) => this.#visited.every((visited) => metresApart(place, visited) > VISITED));
    const seconds = mesh.travelTimes(pose, places);
    return places
      .map((place, i) => ({ place, seconds: seconds[i] }))
      .filter(({ seconds }) => seconds < Infinity)
      .sort((a, b) => a.seconds - b.seconds)
      .map(({ place }) => place);
  }
}
