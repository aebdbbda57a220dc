// Notes the subcells in which a prism is just over or under a part: the sure prisms, or if FOR_SUSPECTS is 1, those in doubt.
// uses prisms/prism clearances/record

var<uniform> band: Band;
var<storage, read> columnStarts: array<i32>;
var<storage, read> surfaces: array<i32>;
var<storage, read> covered: array<vec2i>;
var<storage, read> blocked: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let prism = invocation(id);
  let column = columnOf(prism);
  if (column == NO_COLUMN || i32(prisms[prism][PRISM_ROLE] > OBSTACLE) != FOR_SUSPECTS || params.spanCount == 0) { return; }
  let bottom = prisms[prism][select(PRISM_BOTTOM, PRISM_TOP, isGround(prism))];
  for (var span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
    let height = params.worldZ + (surfaces[span] & HEIGHT_BITS);
    var subcells = subcellsOf(prism) & ~blocked[span];
    if (prisms[prism][PRISM_ROLE] == UNSEEN_AIR) { subcells &= ~covered[span]; }
    addToRecord(span, 1, subcells, bottom - height - band.top);
    if (band.isBase == 0) { addToRecord(span, -1, subcells, height + band.bottom - prisms[prism][PRISM_TOP]); }
  }
}
