import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadMap, loadMesh } from '../../host/index.ts';
import { objOf, scratch } from '../helpers/files.js';
import { near, pose } from '../helpers/mesh.js';
import { labelledFrame } from '../helpers/points.js';
import { bagOf, cloud, tf } from '../helpers/ros.js';
import { floor, rectangle } from '../helpers/scenes.js';
import { se2nav } from '../helpers/warm-command.js';

const OUTPUT = scratch('site.se2nav');
const LINKS = scratch('links.json', JSON.stringify([{ id: 'lift', from: [1, 1, 0, 0], to: [1, 1, 4, 0], time: 30 }]));
const ZONES = scratch('zones.json', JSON.stringify([{ outline: rectangle([2, 3], [-1, 3]), top: 1, speed: 0.25 }]));

/** One pixel, which covers x from 4 to 8. */
function maskOf(name, grey) {
  scratch(`${name}.pgm`, `P2 1 1 255 ${grey}\n`);
  const place = `image: ${name}.pgm\nresolution: 4\norigin: [4, -1, 0]\n`;
  return scratch(`${name}.yaml`, `${place}mode: scale\nnegate: 0\nfree_thresh: 0\noccupied_thresh: 1\n`);
}

test('build takes links, zones and a speed mask, and warns of a label that the scene lacks', async () => {
  const decks = scratch('decks.obj', `usemtl grass\n${objOf([0, 4].flatMap((z) => floor([0, 10], [0, 2], z)))}`);
  const site = ['--links', LINKS, '--zones', ZONES, '--speed-mask', maskOf('speed', 128), '--terrain', 'gras=0'];
  const { status, stderr } = se2nav('build', decks, '--up', 'z', '--backend', 'cpu', ...site, '-o', OUTPUT);
  assert.is(status, 0, stderr);
  assert.match(stderr, /terrain names "gras".*did you mean "grass"/);
  const mesh = await loadMesh(OUTPUT);
  // Downstairs 1 m at a quarter of 0.5 m/s, and on each storey 4 m at half of it.
  near(mesh.plan(pose(9, 1, 0, Math.PI), pose(1, 1, 0, Math.PI)).cost, 3 / 0.5 + 1 / 0.125 + 4 / 0.25, 0.01);
  near(mesh.plan(pose(1, 1), pose(9, 1, 4)).cost, 30 + 4 / 0.5 + 4 / 0.25, 0.01);
});

test('build refuses a link that ends off the mesh, by its file and its id', () => {
  const deck = scratch('deck.obj', objOf(floor([0, 4], [0, 2])));
  const { status, stderr } = se2nav('build', deck, '--backend', 'cpu', '--links', LINKS, '-o', OUTPUT);
  assert.is.not(status, 0);
  assert.match(stderr, /links\.json: the "to" end of the link "lift" is 4\.00 m above the ground/);
});

test("stream reads a bag's labels, takes zones and a mask, and saves its map before it refuses a link", async () => {
  const messages = [1, 2].flatMap((time) => {
    const frame = labelledFrame((x) => (x < 1 ? 3 : 0), time);
    return [tf('/tf', 'map', 'lidar', time, frame.pose), cloud('/points', 'lidar', time, frame.points, frame.labels)];
  });
  const site = ['--links', LINKS, '--zones', ZONES, '--keep-out-mask', maskOf('shut', 0), '--terrain', '3=0.5,9=0'];
  const outputs = ['-o', OUTPUT, '--save-map', scratch('site.se2map')];
  const { status, stderr } = se2nav('stream', scratch('site.bag', bagOf(messages)), ...site, ...outputs);
  assert.is.not(status, 0);
  assert.match(stderr, /names "9", but nothing in the recording has that label[^]*the link "lift"/);
  const map = await loadMap(scratch('site.se2map'));
  const { mesh } = map;
  await map.close();
  assert.equal(
    [0.8, 1.5, 2.5].map((x) => mesh.probe(pose(x, 1)).speed),
    [0.5, undefined, 0.25],
  );
  const fitsAt = (x) => mesh.isPathValid([pose(x, 1)], { assume: true });
  assert.equal([3.3, 3.7].map(fitsAt), [true, false]);
  assert.equal(
    [...mesh.zones, ...mesh.links].map(({ id }) => id),
    ['shut.yaml', 'zones.json', 'lift'],
  );
});

test.run();
