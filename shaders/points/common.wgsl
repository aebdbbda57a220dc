// Shared by the kernels that look at the clusters around a column. docs/point-clouds.md describes their steps.

var<storage, read> clusterCounts: array<i32>;
var<storage, read> clusters: array<vec4i>;

// A column's clusters run from `pointStarts[column]` up to this.
fn clustersEnd(column: i32) -> i32 {
  return pointStarts[column] + clusterCounts[column];
}

// Of a column's clusters, the thin one nearest to a height and within `reach` of it; or NONE.
fn nearestThin(column: i32, height: i32, reach: i32) -> i32 {
  var nearest = NONE;
  var least = reach + 1;
  let end = clustersEnd(column);
  for (var cluster = pointStarts[column]; cluster < end; cluster++) {
    let rise = clusters[cluster][CLUSTER_MEAN] - height;
    if (rise > reach) { break; }
    if (abs(rise) >= least || !has(clusters[cluster][CLUSTER_INFO], THIN)) { continue; }
    nearest = cluster;
    least = abs(rise);
  }
  return nearest;
}

// Which of eight wedges of 45° holds an offset, counted from east toward north. Wedge 0 is centred on east.
fn sectorOf(dx: i32, dy: i32) -> i32 {
  if (5 * abs(dy) < 2 * abs(dx)) { return select(4, 0, dx > 0); }
  if (5 * abs(dx) < 2 * abs(dy)) { return select(6, 2, dy > 0); }
  if (dy > 0) { return select(3, 1, dx > 0); }
  return select(5, 7, dx > 0);
}

// Offset `index`, of 8 · `ring`, on a square ring. The four sides take turns, each from its middle outward.
fn ringX(ring: i32, index: i32) -> i32 {
  let x = select(ring, -alongSide(index), has(index, 1));
  return select(x, -x, has(index, 2));
}

fn ringY(ring: i32, index: i32) -> i32 {
  let y = select(alongSide(index), ring, has(index, 1));
  return select(y, -y, has(index, 2));
}

fn alongSide(index: i32) -> i32 {
  let rank = index >> 2;
  return select(-(rank >> 1), (rank + 1) >> 1, has(rank, 1));
}
