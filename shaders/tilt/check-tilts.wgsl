// Finds the channels in which the ground under the footprint leans too much. Its CPU twin has the idea.
// uses footprint/walk

var<storage, read> counters: array<i32>;
var<storage, read> tiltedSpans: array<i32>;
var<storage, read> surfaces: array<i32>;
// By word and step: eight groups of four channels for the slope along the heading, then eight for that across it.
var<storage, read> tiltWeights: array<array<vec4i, 2 * TILT_GROUPS>>;
var<storage, read> openChannels: array<i32>;
var<storage, read_write> verdicts: array<atomic<i32>>;

// One invocation for each tilted span, word and four channels.
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let group = invocation(id) % TILT_GROUPS;
  let word = invocation(id) / TILT_GROUPS % params.words;
  let slot = invocation(id) / TILT_GROUPS / params.words;
  if (slot >= counters[TILTED_SPANS]) { return; }
  let start = tiltedSpans[slot];
  let at = start * params.words + word;
  let bits = vec4i(1) << (u32(4 * group) + vec4u(0, 1, 2, 3));
  if (all((vec4i(openChannels[at]) & bits) == vec4i(0))) { return; }

  let base = surfaces[start] & HEIGHT_BITS;
  var alongSums = vec4i(0);
  var acrossSums = vec4i(0);
  for (var step = 0; step < params.walkLength; step++) {
    let span = visit(step, start).span;
    let rise = select((surfaces[span] & HEIGHT_BITS) - base, 0, span == NO_SPAN);
    alongSums += rise * tiltWeights[word * params.walkLength + step][group];
    acrossSums += rise * tiltWeights[word * params.walkLength + step][TILT_GROUPS + group];
  }

  let along = slopesFrom(alongSums);
  let across = slopesFrom(acrossSums);
  // At the edge of a channel, a part of the slope along its middle lies across the heading.
  let roll = across + ((along * params.halfChannel) >> vec4u(SLOPE_SHIFT));
  let areTooSteep = along * along + across * across > vec4i(params.maxIncline * params.maxIncline);
  let dropped = select(vec4i(0), bits, areTooSteep | (roll > vec4i(params.maxRoll)));
  atomicOr(&verdicts[2 * at + CLOSED], dropped.x | dropped.y | dropped.z | dropped.w);
}

fn slopesFrom(sums: vec4i) -> vec4i {
  return min(abs(sums >> vec4u(TILT_SUM_SHIFT)), vec4i(STEEPEST_SLOPE));
}
