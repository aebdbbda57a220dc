// Robots that share a network each publish tf under their own namespace, often with the same names of frames.
import type { Warn } from '../../../base/errors.ts';
import { badFrame } from '../source.ts';
import type { StampedTransform } from './frame-tree.ts';

/** Transforms in the order of their arrival, by the name of their tree. */
export type Trees = Map<string, StampedTransform[]>;

const GLOBAL_TREE = '/tf';

/** ROS 1 bags may hold topics without their leading slash. */
export function absolute(topic: string): string {
  return topic.startsWith('/') ? topic : `/${topic}`;
}

/** A tree is named for its topic: `/robot1/tf` stands for `/robot1/tf_static` too. */
export function treeNameOf(topic: string): string {
  return absolute(topic).replace(/_static$/, '');
}

/** With both its slashes: `/robot1/` for `/robot1/points`. */
export function namespaceOf(topic: string): string {
  return absolute(topic).replace(/[^/]*$/, '');
}

/** The name of the tree for clouds on `topic` in `frame`. `given` is the user's choice: a tf topic or its namespace. */
export function chooseTree(trees: Trees, topic: string, frame: string, given: string | undefined, warn: Warn): string {
  const names = [...trees.keys()];
  const ask = (choices: string[]) => badFrame(`choose its tf topic with --tf, from ${choices.join(', ') || 'none'}`);
  if (given !== undefined) {
    const chosen = [treeNameOf(given), absolute(given).replace(/\/?$/, '/tf')].find((name) => trees.has(name));
    if (!chosen) throw ask(names);
    return chosen;
  }

  const own = ownerOf(topic, names);
  if (own) return own;
  const others = names.filter((name) => name !== GLOBAL_TREE);
  if (!others.length || movesFrame(trees.get(GLOBAL_TREE) ?? [], frame)) return GLOBAL_TREE;

  const knowing = others.filter((name) => transformsOf(trees, name).some((each) => mentions(each, frame)));
  const choices = knowing.length ? knowing : others;
  if (choices.length > 1) throw ask(choices);
  if (names.length > 1) warn(`of ${names.join(', ')}, the poses of ${frame} are taken from ${choices[0]} (see --tf)`);
  return choices[0];
}

/** A robot's tree borrows the global tree's static transforms, and its moving ones too if it has none of its own. */
export function transformsOf(trees: Trees, name: string): StampedTransform[] {
  const own = trees.get(name) ?? [];
  if (name === GLOBAL_TREE) return own;
  const ownFrames = new Set(own.map(({ child }) => child));
  const isAllStatic = own.every(({ isStatic }) => isStatic);
  const global = trees.get(GLOBAL_TREE) ?? [];
  return global.filter(({ child, isStatic }) => !ownFrames.has(child) && (isStatic || isAllStatic)).concat(own);
}

/** Those of the odometry topics that can belong to the robot with this tree, whose clouds are on `cloudTopic`. */
export function odometryFor(topics: string[], cloudTopic: string, tree: string, trees: Trees): string[] {
  const usable = topics.filter((topic) => (ownerOf(topic, [...trees.keys()]) ?? tree) === tree);
  const firstPart = (topic: string) => absolute(topic).split('/')[1];
  const beside = usable.filter((topic) => [cloudTopic, tree].some((other) => firstPart(other) === firstPart(topic)));
  return beside.length ? beside : usable;
}

/** The tree of the innermost namespace that holds the topic, other than the global one. */
function ownerOf(topic: string, treeNames: string[]): string | undefined {
  const robots = treeNames.filter((name) => name !== GLOBAL_TREE && name.endsWith('/tf'));
  const around = robots.filter((name) => absolute(topic).startsWith(namespaceOf(name)));
  return around.sort((a, b) => b.length - a.length)[0];
}

/** Whether a moving transform touches the frame, or one that it is fixed to. */
function movesFrame(transforms: StampedTransform[], frame: string): boolean {
  const parents = new Map(transforms.map(({ child, parent }) => [child, parent]));
  const lineage = new Set([frame]);
  for (const each of lineage) lineage.add(parents.get(each) ?? each);
  return transforms.some(({ isStatic, parent, child }) => !isStatic && (lineage.has(parent) || lineage.has(child)));
}

function mentions({ parent, child }: StampedTransform, frame: string): boolean {
  return parent === frame || child === frame;
}
