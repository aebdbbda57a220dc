// Carries a simulated lidar through the example house, and saves what a robot and its SLAM program would have saved:
// sweeps/*.pcd with poses.txt, and map.pcd. next-day/ has a short walk after things have moved.
// Run it with tsx examples/record-house.ts [FOLDER].
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'se2-navmesh';
import { tourOfHouse } from './house-tour.ts';
import { type Box, voxelFilter } from './sensor.ts';

const FRAMES_A_SECOND = 2;
const MAP_VOXEL = 0.05;
/** A trolley stands in the living room while the house is mapped. The next day, there is a crate in the yard. */
const TROLLEY: Box = [[3.2, 3.8], [1.2, 1.8], [0, 1]]; // prettier-ignore
const CRATE: Box = [[7.2, 7.8], [-4.1, -3.5], [-0.45, 0.35]]; // prettier-ignore

function writePcd(file: string, points: Float32Array): void {
  const header = `VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH ${points.length / 3}\nHEIGHT 1\nDATA binary\n`;
  writeFileSync(file, Buffer.concat([Buffer.from(header), new Uint8Array(points.buffer)]));
}

/** Saves the first `count` sweeps of a walk, and their poses. */
async function record(folder: string, things: Box[], count = Infinity): Promise<Frame[]> {
  mkdirSync(join(folder, 'sweeps'), { recursive: true });
  const poses = ['# timestamp tx ty tz qx qy qz qw'];
  const frames: Frame[] = [];
  for await (const frame of tourOfHouse(things)) {
    const time = (frames.push(frame) / FRAMES_A_SECOND).toFixed(3);
    writePcd(join(folder, 'sweeps', `${time}.pcd`), Float32Array.from(frame.points));
    poses.push([time, ...frame.pose.position, ...frame.pose.orientation].join(' '));
    if (frames.length === count) break;
  }
  writeFileSync(join(folder, 'poses.txt'), `${poses.join('\n')}\n`);
  return frames;
}

const folder = process.argv[2] ?? 'house-recording';
const frames = await record(folder, [TROLLEY]);
const map = voxelFilter(frames, MAP_VOXEL);
writePcd(join(folder, 'map.pcd'), map);
await record(join(folder, 'next-day'), [CRATE], 20);
console.log(`Saved ${frames.length} sweeps and a map of ${map.length / 3} points in ${folder}`);
