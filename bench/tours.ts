// Tours: how long they take to plan, and how near their order is to the best one known.
import { bestOrder, EXACT_STOPS } from '../host/plan/tour-order.ts';
import type { NavMesh } from '../host/index.ts';
import { connectedPoses, mean, printTable, QUICKEST } from './measure.ts';

const STOPS = [EXACT_STOPS, 50, 200];

/** The reference plans every pair of stops, and orders them by those true times. */
export function compareTours(file: string, mesh: NavMesh): void {
  const rows = STOPS.map((count) => {
    const places = connectedPoses(mesh, count + 1);
    const tour = mesh.tour(places[0], places.slice(1), { ...QUICKEST, return: true });
    const began = performance.now();
    const times = places.map((from) => places.map((to) => mesh.plan(from, to, QUICKEST).cost));
    const order = [0, ...bestOrder(times, true), 0];
    const referenceMs = performance.now() - began;
    const reference = order.slice(1).reduce((sum, place, i) => sum + times[order[i]][place], 0);
    const estimates = mesh.travelTimes(places[0], places.slice(1));
    const errors = estimates.map((seconds, i) => Math.abs(seconds / times[0][i + 1] - 1));
    return [
      `${count}`,
      tour.ms,
      referenceMs,
      (tour.cost / reference).toFixed(3),
      `${(100 * mean(errors)).toFixed(0)}%`,
    ];
  });
  console.log(`\n## ${file}: round tours`);
  printTable([['stops', 'ms', 'ms with a plan for each pair', 'cost, × that', 'mean error of travelTimes'], ...rows]);
}
