/**
 * Sorts items into groups of neighbours, by halving the box around them until no group has over `limit`. Items that
 * share one place stay together, however many they are. `centres` has x and y for each item.
 */
export function partition(centres: Float32Array, limit: number): Uint32Array[] {
  const all = new Uint32Array(centres.length / 2);
  for (let item = 0; item < all.length; item++) all[item] = item;
  const groups: Uint32Array[] = [];
  const pending: Uint32Array[] = all.length ? [all] : [];
  for (let group; (group = pending.pop());) {
    const lower = group.length > limit ? moveLowerHalfFirst(group, centres) : 0;
    if (lower) pending.push(group.subarray(lower), group.subarray(0, lower));
    else groups.push(group);
  }
  return groups;
}

/** Returns how many items lie before the middle of the group's longer side. */
function moveLowerHalfFirst(group: Uint32Array, centres: Float32Array): number {
  const [x, y] = [0, 1].map((axis) => {
    let min = Infinity;
    let max = -Infinity;
    for (let i = 0; i < group.length; i++) {
      const value = centres[2 * group[i] + axis];
      if (value < min) min = value;
      if (value > max) max = value;
    }
    return { axis, side: max - min, middle: (min + max) / 2 };
  });
  const { axis, middle } = x.side > y.side ? x : y;
  let lower = 0;
  for (let i = 0; i < group.length; i++) {
    const item = group[i];
    if (centres[2 * item + axis] >= middle) continue;
    group[i] = group[lower];
    group[lower++] = item;
  }
  return lower;
}
