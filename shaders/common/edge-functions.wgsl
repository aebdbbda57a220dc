// Which subcells of a cell lie under a triangle, by its three edge functions.

// 1 for a triangle that faces up, -1 for one that faces down, and 0 for one that stands upright.
fn windingOf(corners: array<vec3i, 3>) -> i32 {
  let u = corners[1].xy - corners[0].xy;
  let v = corners[2].xy - corners[0].xy;
  return sign(u.x * v.y - u.y * v.x);
}

// Of the subcells that the triangle's box meets, those whose centres come within `slack` units of the inner side of every
// edge, whichever way it faces.
fn subcellsNear(corners: array<vec3i, 3>, cell: vec2i, slack: i32) -> vec2i {
  // The three edges side by side.
  let fromX = vec3i(corners[0].x, corners[1].x, corners[2].x) - (cell.x + SUBCELL / 2);
  let fromY = vec3i(corners[0].y, corners[1].y, corners[2].y) - (cell.y + SUBCELL / 2);
  let winding = windingOf(corners) | 1;
  let alongX = winding * (fromX.yzx - fromX);
  let alongY = winding * (fromY.yzx - fromY);
  let atFirst = alongY * fromX - alongX * fromY + slack * (abs(alongX) + abs(alongY));

  let low = min(corners[0].xy, min(corners[1].xy, corners[2].xy));
  let high = max(corners[0].xy, max(corners[1].xy, corners[2].xy));
  let first = max((low - cell) >> vec2u(SUBCELL_SHIFT), vec2i(0));
  let last = min((high - cell) >> vec2u(SUBCELL_SHIFT), vec2i(SUBCELLS_ACROSS - 1));
  var subcells = vec2i(0);
  for (var at = first; at.y <= last.y; at = nextCell(at, first, last)) {
    let isUnder = all(atFirst + SUBCELL * (alongX * at.y - alongY * at.x) >= vec3i(0));
    subcells |= select(vec2i(0), onlySubcell(SUBCELLS_ACROSS * at.y + at.x), isUnder);
  }
  return subcells;
}
