// Tours: how long they take to plan, and how near their order is to the best one known.
import { bestOrder, EXACT_STOPS } from '../host/plan/tour-order.ts';
import type { NavMesh, Pose } from '../host/index.ts';
import { mean, printTable } from './measure.ts';

const STOPS = [EXACT_STOPS, 50, 200];

/** The reference plans every pair of stops, and orders them by those true times. */
export function compareTours(file: string, mesh: NavMesh): void {
  const rows = STOPS.map((count) => {
    const places = connectedPoses(mesh, count + 1);
    const tour = mesh.tour(places[0], places.slice(1), { return: true });
    const began = performance.now();
    const times = places.map((from) => places.map((to) => mesh.plan(from, to).cost));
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

/** Of the component in which most of some random poses lie. */
function connectedPoses(mesh: NavMesh, count: number): Pose[] {
  const take = (poses: Iterator<Pose>, length: number) => Array.from({ length }, (): Pose => poses.next().value);
  const samples = take(mesh.randomPoses({ seed: 1 }), 20);
  const company = samples.map((pose) => samples.filter((other) => mesh.areConnected(pose, other)).length);
  const connectedTo = samples[company.indexOf(Math.max(...company))];
  return take(mesh.randomPoses({ seed: 2, connectedTo }), count);
}
