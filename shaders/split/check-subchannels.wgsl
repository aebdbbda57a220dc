// Tests the subchannels of each split channel, in each patch of its cell. One invocation has four patches. The base comes
// first, and each other part takes from what it leaves.
// uses common/subcells footprint/walk footprint/obstacles refine/patches clearances/ground-at common/chassis

var<storage, read> splits: array<vec2i>;
var<storage, read_write> subchannels: array<vec4i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let slot = invocation(id) / foursInCell();
  if (slot >= params.splitCount || params.splitCount > params.splitCapacity) { return; }
  let start = splits[slot].x;
  let first = splits[slot].y * params.subchannelCount;
  let side = params.patchMaskSide;
  let corners = cornersOfFour(invocation(id) % foursInCell()) - (2 * params.words + (first >> 5)) * side * side;
  if (IS_RIGID == 1) { rest(start, splits[slot].y); }

  let before = select(subchannels[invocation(id)], vec4i(lower(-1, u32(32 - params.subchannelCount))), band.isBase == 1);
  let shift = vec4u(u32(first & 31));
  var ruledOut = vec4i(0);
  for (var step = 0; step < params.walkLength && any((before & ~(ruledOut >> shift)) != vec4i(0)); step++) {
    let here = visit(step, start);
    let fixed = obstaclesOf(here);
    var added = vec3i(0);
    if (IS_RIGID == 1) { added = addedObstacles(step, here.span); }
    for (var planes = chassis.distinctPlanes | 1; planes != 0 && any((added.xy | fixed) != vec2i(0)); planes &= planes - 1) {
      let leans = leansOn(firstTrailingBit(planes));
      for (var piece = 0; piece <= piecesOf(leans); piece++) {
        let lean = leanAt(leans, piece);
        let cell = leaningCell(step, lean, splits[slot].y);
        for (var subcells = fixed | countingAt(added, lean); cell >= 0 && any(subcells != vec2i(0));) {
          let at = placeOf(cell, takeSubcell(&subcells)) - corners;
          ruledOut |= vec4i(patchMasks[at.x], patchMasks[at.y], patchMasks[at.z], patchMasks[at.w]);
        }
      }
    }
  }
  subchannels[invocation(id)] = before & ~(ruledOut >> shift);
}
