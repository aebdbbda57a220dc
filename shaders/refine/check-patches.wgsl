// Tests the channels that were picked for refining, in each patch of each refined cell. The base comes first, and each
// other part takes from what it leaves.
//
// A *job* is a refined span and a word. It has one invocation for every four patches, and all of those meet the same
// obstacles. So the first few invocations of a workgroup each walk the footprint for one of its jobs, and list the
// obstacles in workgroup memory. A long walk takes several rounds.
// uses common/subcells footprint/walk footprint/obstacles refine/patches

var<uniform> band: Band;
var<storage, read> masks: array<vec4i>;
var<storage, read> patchMasks: array<i32>;
var<storage, read> channelsToRefine: array<i32>;
var<storage, read> refinedSpans: array<i32>;
var<storage, read_write> patchChannels: array<vec4i>;

struct Obstacle {
  subcells: vec2i,
  step: i32,
}

// A round has this many steps for each invocation of a job.
const ROUND_STEPS = 8;
// The list of each of the workgroup's jobs, and its length.
var<workgroup> listed: array<Obstacle, ROUND_STEPS * WORKGROUP>;
var<workgroup> listedCounts: array<i32, WORKGROUP>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let perJob = foursInCell();
  let jobCount = min(params.refinedCount, params.refinedCapacity) * params.words;
  let lane = invocation(id) % WORKGROUP;
  let firstJob = (invocation(id) - lane) / perJob;
  let ownList = lane / perJob;
  let job = firstJob + ownList;
  let word = job % params.words;
  let walks = lane < WORKGROUP / perJob && firstJob + lane < jobCount;

  let corners = cornersOfFour(lane % perJob);
  var fits = vec4i(0);
  if (job < jobCount) { fits = select(patchChannels[invocation(id)], vec4i(channelsOf(job)), band.isBase == 1); }

  let steps = ROUND_STEPS * perJob;
  for (var first = 0; first < params.walkLength; first += steps) {
    if (walks) { listedCounts[lane] = listObstacles(firstJob + lane, first, min(first + steps, params.walkLength), lane * steps); }
    workgroupBarrier();
    for (var i = 0; i < listedCounts[ownList] && any(fits != vec4i(0)); i++) {
      fits = fitsBeside(listed[ownList * steps + i], fits, word, corners);
    }
    workgroupBarrier();
  }
  if (job < jobCount) { patchChannels[invocation(id)] = fits; }
}

fn channelsOf(job: i32) -> i32 {
  return channelsToRefine[refinedSpans[job / params.words] * params.words + job % params.words];
}

// Takes some steps of a job's walk. Lists from `start` on the obstacles that bear on its channels, and counts them.
fn listObstacles(job: i32, firstStep: i32, endStep: i32, start: i32) -> i32 {
  let span = refinedSpans[job / params.words];
  let word = job % params.words;
  let channels = channelsOf(job);
  var count = 0;
  for (var step = firstStep; step < endStep; step++) {
    let subcells = obstaclesOf(visit(step, span));
    if (all(subcells == vec2i(0)) || !bearsOn(step, word, channels)) { continue; }
    listed[start + count] = Obstacle(subcells, step);
    count++;
  }
  return count;
}

fn bearsOn(step: i32, word: i32, channels: i32) -> bool {
  return (masks[firstMask(word, step) + WHOLE_CELL][SOMEWHERE] & channels) != 0;
}

// What is left of the channels of four patches.
fn fitsBeside(obstacle: Obstacle, before: vec4i, word: i32, corners: vec4i) -> vec4i {
  if (!bearsOn(obstacle.step, word, before.x | before.y | before.z | before.w)) { return before; }
  let side = params.patchMaskSide;
  var cell = 2 * word * side * side + walk[obstacle.step][SUBCELL_OFFSET];
  var subcells = obstacle.subcells;
  // A wholly blocked cell is its last subcell, in the second table.
  if (all(subcells == vec2i(-1))) {
    cell += side * side;
    subcells = vec2i(0, bit(31));
  }
  var fits = before;
  while (any(subcells != vec2i(0))) {
    let subcell = takeSubcell(&subcells);
    let at = cell + (subcell >> 3) * side + (subcell & 7) - corners;
    fits &= ~vec4i(patchMasks[at.x], patchMasks[at.y], patchMasks[at.z], patchMasks[at.w]);
  }
  return fits;
}
