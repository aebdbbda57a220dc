// The table of marching cubes (Lorensen and Cline), worked out from the cube's faces. Corner c is at x = c & 1,
// y = c >> 1 & 1, z = c >> 2. An edge is 3 × its lower corner + its axis.

/** Each face's corners, counter-clockwise from outside. */
// prettier-ignore
const FACES = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/** For each set of solid corners, three edges for each triangle. Triangles face away from the solid. */
export const CUBE_CASES: readonly Uint8Array[] = Array.from({ length: 256 }, (_, solid) => trianglesOf(solid));

function trianglesOf(solid: number): Uint8Array {
  const isSolid = (corner: number) => (solid >> corner) & 1;
  const edgeOf = (a: number, b: number) => 3 * Math.min(a, b) + ((a ^ b) >> 1);

  // On each face, a line cuts off each run of solid corners. Two cubes cut the face that they share alike, so the
  // surface has no cracks.
  const next = new Map<number, number>();
  for (const face of FACES) {
    face.forEach((first, i) => {
      if (!isSolid(first) || isSolid(face.at(i - 1)!)) return;
      let last = i;
      while (isSolid(face[(last + 1) % 4])) last++;
      next.set(edgeOf(face.at(i - 1)!, first), edgeOf(face[last % 4], face[(last + 1) % 4]));
    });
  }

  const triangles: number[] = [];
  for (const first of next.keys()) {
    const loop = [first];
    while (next.get(loop.at(-1)!) !== first) loop.push(next.get(loop.at(-1)!)!);
    for (const edge of loop) next.delete(edge);
    for (let i = 2; i < loop.length; i++) triangles.push(first, loop[i - 1], loop[i]);
  }
  return Uint8Array.from(triangles);
}
