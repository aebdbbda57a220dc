// Tests the channels that were picked for refining, in each patch of each refined cell.
// uses common/subcells footprint/walk footprint/obstacles

var<storage, read> patchMasks: array<i32>;
var<storage, read> channelsToRefine: array<i32>;
var<storage, read> refinedSpans: array<i32>;
var<storage, read_write> patchChannels: array<vec4i>;

// One invocation for each refined span, word and four patches.
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let groups = params.refinement * params.refinement / 4;
  let word = invocation(id) / groups % params.words;
  let slot = invocation(id) / groups / params.words;
  if (slot >= min(params.refinedCount, params.refinedCapacity)) { return; }
  let span = refinedSpans[slot];

  let side = 16 * params.reach + 15;
  let patches = 4 * (invocation(id) % groups) + vec4i(0, 1, 2, 3);
  // The offset of each patch's first subcell in a table of `patchMasks`.
  let corners = (patches / params.refinement * side + patches % params.refinement) * (SUBCELLS_ACROSS / params.refinement);
  var fits = vec4i(channelsToRefine[span * params.words + word]);

  for (var step = 0; step < params.walkLength && any(fits != vec4i(0)); step++) {
    var obstacles = obstaclesAt(step, span);
    let entries = firstMask(word, step);
    let stillFit = fits.x | fits.y | fits.z | fits.w;
    if (all(obstacles == vec2i(0)) || (masks[entries + WHOLE_CELL][SOMEWHERE] & stillFit) == 0) { continue; }
    var cell = 2 * word * side * side + walk[step][SUBCELL_OFFSET];
    // A wholly blocked cell is its last subcell, in the second table.
    if (all(obstacles == vec2i(-1))) {
      cell += side * side;
      obstacles = vec2i(0, bit(31));
    }
    while (any(obstacles != vec2i(0))) {
      let subcell = takeSubcell(&obstacles);
      let at = cell + (subcell >> 3) * side + (subcell & 7) - corners;
      fits &= ~vec4i(patchMasks[at.x], patchMasks[at.y], patchMasks[at.z], patchMasks[at.w]);
    }
  }
  patchChannels[invocation(id)] = fits;
}
