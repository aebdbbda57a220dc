// RRT (LaValle and Kuffner), RRT* (Karaman and Frazzoli) and PRM (Kavraki and others). Each returns a travel time,
// which is infinite if it found no path by the deadline. RRT stops at its first path; the others use all their time.
import TinyQueue from 'tinyqueue';
import type { Pose } from '../host/index.ts';
import type { Query } from './measure.ts';
import { Neighbours, separation, type Space } from './space.ts';

export type Sampler = (space: Space, query: Query, deadline: number) => number;

const GOAL_BIAS = 0.05;
/** The longest new edge of a tree, in metres. */
const RANGE = 1;

interface TreeNode extends Pose {
  cost: number;
  parent?: TreeNode;
  children: Set<TreeNode>;
}

export const SAMPLERS: Record<string, Sampler> = {
  RRT: (space, query, deadline) => growTree(space, query, deadline, false),
  'RRT*': (space, query, deadline) => growTree(space, query, deadline, true),
  PRM: roadmap,
};

/** Enough neighbours for the cost to tend to the optimum, in three dimensions. */
function neighbourCount(size: number): number {
  return Math.ceil(Math.E * (1 + 1 / 3) * Math.log(size + 1));
}

function growTree(space: Space, { start, goal }: Query, deadline: number, rewires: boolean): number {
  const tree = new Neighbours<TreeNode>();
  tree.add({ ...start, cost: 0, children: new Set() });
  let end: TreeNode | undefined;
  while (performance.now() < deadline && (rewires || !end)) {
    const target = !end && space.random() < GOAL_BIAS ? goal : space.sample();
    const [nearest] = tree.nearest(target, 1);
    const share = Math.min(RANGE / separation(nearest, target), 1);
    const pose = space.steer(nearest, target, share);
    if (!pose) continue;

    const node: TreeNode = { ...pose, cost: 0, children: new Set() };
    attach(node, nearest, nearest.cost + space.cost(nearest, node));
    const around = rewires
      ? tree.nearest(node, neighbourCount(tree.size)).map((other) => ({ other, edge: space.cost(other, node) }))
      : [];
    around.sort((a, b) => a.other.cost + a.edge - b.other.cost - b.edge);
    const better = around.find(({ other, edge }) => other.cost + edge < node.cost && space.connects(other, node));
    if (better) attach(node, better.other, better.other.cost + better.edge);
    for (const { other, edge } of around) {
      if (node.cost + edge < other.cost && space.connects(node, other)) attach(other, node, node.cost + edge);
    }
    tree.add(node);
    if (target === goal && share === 1 && space.connects(node, goal)) end = node;
  }
  return end?.cost ?? Infinity;
}

function attach(node: TreeNode, parent: TreeNode, cost: number): void {
  node.parent?.children.delete(node);
  node.parent = parent;
  parent.children.add(node);
  // The change in cost passes on to every descendant.
  const change = cost - node.cost;
  const open = [node];
  while (open.length) {
    const next = open.pop()!;
    next.cost += change;
    open.push(...next.children);
  }
}

interface Milestone extends Pose {
  edges: [Milestone, number][];
  isDone?: boolean;
}

/** The last search is not counted against the time. */
function roadmap(space: Space, { start, goal }: Query, deadline: number): number {
  const milestones = new Neighbours<Milestone>();
  const add = (pose: Pose) => {
    const milestone: Milestone = { ...pose, edges: [] };
    for (const other of milestones.nearest(pose, neighbourCount(milestones.size))) {
      if (!space.connects(milestone, other)) continue;
      const cost = space.cost(milestone, other);
      milestone.edges.push([other, cost]);
      other.edges.push([milestone, cost]);
    }
    milestones.add(milestone);
    return milestone;
  };
  const first = add(start);
  const last = add(goal);
  while (performance.now() < deadline) add(space.sample());

  const queue = new TinyQueue<[Milestone, number]>([[first, 0]], (a, b) => a[1] - b[1]);
  while (queue.length) {
    const [milestone, cost] = queue.pop()!;
    if (milestone === last) return cost;
    if (milestone.isDone) continue;
    milestone.isDone = true;
    for (const [other, edge] of milestone.edges) if (!other.isDone) queue.push([other, cost + edge]);
  }
  return Infinity;
}
