import { mkdirSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { apply } from '../../host/base/transform.ts';
import { openRecording } from '../../host/io/recordings/recording.ts';
import { scratch } from './files.js';

let folders = 0;

export const at = (x, y = 0, z = 0) => ({ position: [x, y, z], orientation: [0, 0, 0, 1] });
export const rounded = (values) => Array.from(values, (value) => Math.round(1000 * value) / 1000 + 0);

/** A new folder with these contents, by name. */
export function folderWith(files) {
  const name = `recording${folders++}`;
  mkdirSync(scratch(name));
  for (const [file, contents] of Object.entries(files)) scratch(`${name}/${file}`, contents);
  return scratch(name);
}

/** For each frame, to the millimetre: the sensor's position, its points, and where in the world the first one is. */
export async function readAll(path, options = {}) {
  const warnings = [];
  const source = await openRecording(path, { depthScale: 1000, ...options }, (line) => warnings.push(line));
  const read = { sensors: [], points: [], hits: [] };
  try {
    for (const frame of source.frames) {
      const { sensor } = await frame.poses();
      const points = Array.from(await frame.points());
      read.sensors.push(rounded(sensor.position));
      read.points.push(rounded(points));
      read.hits.push(rounded(apply(sensor, points)));
    }
  } finally {
    source.close?.();
  }
  return { ...read, ...source.provenance, warnings: warnings.join('\n') };
}

export async function refuses(work, words) {
  const error = await work.then(
    () => ({}),
    (thrown) => thrown,
  );
  assert.is(error.name, 'NavMeshError', error.stack ?? `nothing was refused with ${words}`);
  assert.match(error.message, words);
}
