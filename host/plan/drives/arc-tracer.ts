// Drives arcs on the mesh. Between two poses of a path, position and yaw change linearly, so an arc becomes a run of
// chords whose ends lie on its circle. The chords that are traced here are the very legs that the caller gets.
import type { Graph } from '../../navmesh/graph.ts';
import { type MeshPose, NOWHERE } from '../../navmesh/locate.ts';
import type { Tracer } from '../../navmesh/tracer.ts';
import { distance, grainOf, isSameSurface, NEGLIGIBLE, type Route } from '../motion.ts';

/** A motion of constant curvature. It is straight if it does not turn. */
export interface Arc {
  /** In metres, and negative in reverse. */
  length: number;
  /** The change of yaw. */
  turn: number;
}

/** The most that a chord turns. */
export const CHORD_TURN = Math.PI / 20;

export class ArcTracer {
  /** Where the last motion ended, if it was valid. */
  readonly end: MeshPose = { x: 0.5, y: 0.5, yaw: 0.5, sector: 0 };
  /** The share of the last arc that was valid. */
  reached = 0;
  readonly #graph: Graph;
  readonly #tracer: Tracer;

  constructor(graph: Graph, tracer: Tracer) {
    this.#graph = graph;
    this.#tracer = tracer;
  }

  /** Whether the arc stays on the mesh. Its legs are appended to `legs`, if that is given. */
  trace(from: MeshPose, length: number, turn: number, legs?: Route): boolean {
    const { end } = this;
    end.x = from.x;
    end.y = from.y;
    end.yaw = from.yaw;
    end.sector = from.sector;
    const byTurn = Math.abs(turn) / CHORD_TURN;
    // Heights are given only at a chord's ends, so it must be short to stay near the ground on stairs.
    const byLength = Math.abs(length) / grainOf(this.#graph);
    const chords = turn ? Math.ceil(Math.max(byTurn, byLength) * (1 - 1e-12)) : 1;
    const step = turn / chords;
    const chord = turn ? (2 * length * Math.sin(step / 2)) / turn : length;
    for (let i = 0; i < chords; i++) {
      const dx = chord * Math.cos(end.yaw + step / 2);
      const dy = chord * Math.sin(end.yaw + step / 2);
      const sector = this.#tracer.trace(end, dx, dy, step);
      if (sector === NOWHERE) {
        this.reached = (i + this.#tracer.reached) / chords;
        return false;
      }
      end.x += dx;
      end.y += dy;
      end.yaw += step;
      end.sector = sector;
      legs?.push({ x: end.x, y: end.y, yaw: end.yaw, sector, isSteered: turn !== 0 });
    }
    return true;
  }

  /** The legs of a curve that is meant to end at `to`, if it stays on the mesh and ends on that storey. */
  join(from: MeshPose, curve: Arc[], to: MeshPose): Route | undefined {
    const legs: Route = [];
    for (const { length, turn } of curve) {
      if (!this.trace(legs.at(-1) ?? from, length, turn, legs)) return undefined;
    }
    const last = legs.pop() ?? { ...from, isSteered: false };
    // The last leg is stretched to end exactly, which must not make a side step of it.
    if (distance(last.x - to.x, last.y - to.y) > NEGLIGIBLE / 10) return undefined;
    if (Number.isNaN(to.yaw)) {
      const { polygonOf, gates } = this.#graph;
      const isUnderGoal = (sector: number) => polygonOf[sector] === polygonOf[to.sector];
      if (!isUnderGoal(last.sector) && !gates.targetsOf(last.sector).some(isUnderGoal)) return undefined;
      return [...legs, { ...last, x: to.x, y: to.y }];
    }
    if (!isSameSurface(this.#graph, last.sector, to.sector)) return undefined;
    return [...legs, { x: to.x, y: to.y, yaw: to.yaw, sector: to.sector, isSteered: last.isSteered }];
  }
}
