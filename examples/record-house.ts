// Carries a simulated lidar through the example house, and saves what a robot and its SLAM program would have saved:
// sweeps/*.pcd with poses.txt, and map.pcd. Run it with tsx examples/record-house.ts [FOLDER].
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'se2-navmesh';
import { tourOfHouse } from './house-tour.ts';
import { voxelFilter } from './sensor.ts';

const FRAMES_A_SECOND = 2;
const MAP_VOXEL = 0.05;

function writePcd(file: string, points: Float32Array): void {
  const header = `VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH ${points.length / 3}\nHEIGHT 1\nDATA binary\n`;
  writeFileSync(file, Buffer.concat([Buffer.from(header), new Uint8Array(points.buffer)]));
}

const folder = process.argv[2] ?? 'house-recording';
mkdirSync(join(folder, 'sweeps'), { recursive: true });
const poses = ['# time x y z qx qy qz qw'];
const frames: Frame[] = [];

for await (const frame of tourOfHouse()) {
  frames.push(frame);
  const time = (frames.length / FRAMES_A_SECOND).toFixed(3);
  writePcd(join(folder, 'sweeps', `${time}.pcd`), Float32Array.from(frame.points));
  poses.push([time, ...frame.pose.position, ...frame.pose.orientation].join(' '));
}
const map = voxelFilter(frames, MAP_VOXEL);
writeFileSync(join(folder, 'poses.txt'), `${poses.join('\n')}\n`);
writePcd(join(folder, 'map.pcd'), map);
console.log(`Saved ${frames.length} sweeps and a map of ${map.length / 3} points in ${folder}`);
