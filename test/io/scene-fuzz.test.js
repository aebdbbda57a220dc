// Set FUZZ_ROUNDS for a longer run.
import { encode } from 'fast-png';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NavMeshError } from '../../host/index.ts';
import { readScene } from '../../host/io/scenes/formats.ts';
import { guessUp } from '../../host/io/scenes/up-axis.ts';
import { scratch } from '../helpers/files.js';
import { CLOUDS, geoKeys, las, MESHES, sdf, sdfModel } from '../helpers/formats.js';
import { randomOf } from '../helpers/scenes.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 80);
/** These start a WebAssembly decoder for each file. */
const SLOW = /draco|\.laz$/;
const AWKWARD_NUMBERS = ['-1', '0', '1e308', 'nan', '4294967296', '0.5', ''];

const mapFile = (image) =>
  `image: ${image}\nmode: scale\nresolution: 0.1\norigin: [1, 2, 0.5]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2\n`;
const polyline = '<polyline><point>0 0</point><point>2 0</point><point>0 2</point><height>1</height></polyline>';

const SAMPLES = {
  ...MESHES,
  ...CLOUDS,
  'crs.las': las([0, 0, 0], {
    records: [geoKeys({ 1024: 1, 3072: 2263, 4099: 9001 })],
    extendedRecords: [[2112, 'COMPD_CS["",PROJCS["",UNIT["foot",0.3048]],VERT_CS["",UNIT["metre",1]]]']],
  }),
  'table.csv': 'title\n"id";"X [mm]";"Y [mm]";Z\n1;0,5;1,5;2\n2;1,5;2,5;3\n',
  'fuzz.yaml': mapFile('whole.pgm'),
  'text.pgm': 'P2\n# c\n2 2\n255\n255 0\n254 205\n',
  'deep.pgm': Buffer.from('P5 2 1 65535\n\xff\xff\0\0', 'latin1'),
  'grey.png': encode({ width: 2, height: 1, channels: 2, data: Uint8Array.of(255, 255, 0, 9) }),
  'shapes.world': sdf(`<world name="w"><frame name="f"><pose degrees="true">1 0 0 0 0 90</pose></frame>
    <include><uri>model://ground_plane</uri></include>
    ${sdfModel('a', '<capsule><radius>0.1</radius></capsule>', '<pose relative_to="f">1 2 3 0 0 0</pose>')}
    ${sdfModel('b', polyline, '<pose relative_to="a::link"/>')}
    <state><model name="b"><pose>0 0 1 0 0 0</pose><scale>1 2 1</scale></model></state></world>`),
};

function mutated(contents, random) {
  const pick = (count) => Math.floor(random(0, count));
  const bytes = Buffer.from(contents);
  const at = pick(bytes.length);
  switch (pick(5)) {
    case 0:
      return bytes.fill(pick(256), at, at + 1);
    case 1:
      return bytes.fill('-.09 \ne'[pick(7)], at, at + 1);
    case 2:
      return Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + pick(12))]);
    case 3:
      return Buffer.concat([bytes.subarray(0, at + 1 + pick(40)), bytes.subarray(at)]);
    default: {
      const rest = bytes.toString('latin1', at).replace(/[\d.]+/, AWKWARD_NUMBERS[pick(AWKWARD_NUMBERS.length)]);
      return Buffer.concat([bytes.subarray(0, at), Buffer.from(rest, 'latin1')]);
    }
  }
}

for (const [name, contents] of Object.entries(SAMPLES)) {
  test(`mutations of ${name} are read, or refused with our own error`, async () => {
    const random = randomOf(1);
    scratch('whole.pgm', SAMPLES['text.pgm']);
    const file = /\.(pgm|png)$/.test(name) ? scratch('image.yaml', mapFile(name)) : scratch(name);
    scratch(name, contents);
    await readScene(file);

    let refused = 0;
    for (let round = 0; round < (SLOW.test(name) ? ROUNDS / 8 : ROUNDS); round++) {
      const once = mutated(contents, random);
      scratch(name, round % 2 ? once : mutated(once, random));
      const result = await readScene(file).catch((error) => error);
      if (result instanceof Error) {
        assert.instance(result, NavMeshError, `round ${round}: ${result.stack}`);
        refused++;
        continue;
      }
      assert.ok(result.positions.every(Number.isFinite), `round ${round}`);
      assert.ok(
        result.indices.every((index) => 3 * index < result.positions.length),
        `round ${round}`,
      );
      assert.match(guessUp([result]).up, /^[yz]$/);
    }
    assert.ok(refused > 0);
  });
}

test.run();
