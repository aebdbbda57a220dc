// What the routes ask of a mesh's graph. Questions and answers are plain data, so the mesh may be on another thread.
import { answerAt } from '../api/explain.ts';
import type { NavMesh } from '../api/mesh.ts';
import type { Goal, Pose } from '../base/pose.ts';
import type { PlanOptions } from '../plan/options.ts';
import type { Tour, TourOptions } from '../plan/tour.ts';

export type MeshQueries = ReturnType<typeof queriesOn>;

export type Ask = <Name extends keyof MeshQueries>(
  name: Name,
  ...args: Parameters<MeshQueries[Name]>
) => Promise<ReturnType<MeshQueries[Name]>>;

export function queriesOn(mesh: NavMesh) {
  const tours = new Map<number, Generator<void, Tour>>();
  let lastTour = 0;
  return {
    plan: (start: Pose, goal: Goal, options: PlanOptions) => mesh.plan(start, goal, options),
    travelTimes: (start: Pose, goals: Goal[], options: PlanOptions) => mesh.travelTimes(start, goals, options),
    probe: (spots: Goal[]) => spots.map((spot) => answerAt(mesh, spot)),
    /** A tour is planned a search at a time, under the number that this gives, so that others can plan in between. */
    beginTour(start: Pose, stops: Goal[], options: TourOptions) {
      lastTour++;
      tours.set(lastTour, mesh.tourInSteps(start, stops, options));
      return lastTour;
    },
    /** Gives the tour after its last search. */
    continueTour: (tour: number) => tours.get(tour)!.next().value ?? undefined,
    endTour: (tour: number) => tours.delete(tour),
  };
}
