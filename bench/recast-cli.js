// The peer for a cold start: node bench/recast-cli.js SCENE.obj OUTPUT UP CONFIG, with three's OBJ loader and Recast.
import { readFileSync, writeFileSync } from 'node:fs';
import { exportNavMesh, init } from 'recast-navigation';
import { generateSoloNavMesh } from 'recast-navigation/generators';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';

const [file, output, up, config] = process.argv.slice(2);
const parts = new OBJLoader().parse(readFileSync(file, 'utf8')).children.map(({ geometry }) => {
  return (up === 'z' ? geometry.rotateX(-Math.PI / 2) : geometry).attributes.position.array;
});
const positions = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
parts.reduce((at, part) => (positions.set(part, at), at + part.length), 0);
const indices = new Uint32Array(positions.length / 3);
for (let i = 0; i < indices.length; i++) indices[i] = i;

await init();
const { success, navMesh, error } = generateSoloNavMesh(positions, indices, JSON.parse(config));
if (!success) throw new Error(error);
writeFileSync(output, exportNavMesh(navMesh));
