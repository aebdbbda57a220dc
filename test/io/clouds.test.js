import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boundsOf } from '../../host/base/bounds.ts';
import { loadScene } from '../../host/index.ts';
import { readScene } from '../../host/io/scenes/formats.ts';
import { scratch } from '../helpers/files.js';
import { CLOUDS, CORNERS, geoKeys, las } from '../helpers/formats.js';
import { fails, near } from '../helpers/mesh.js';

const FOOT = 0.3048;
const US_FOOT = 1200 / 3937;
const ORIGIN = [0, 0, 0];
const read = (name, contents) => readScene(scratch(name, contents));
const wkt = (text) => [2112, `${text}\0`];
const grid = (pointAt) => Array.from({ length: 1600 }, (_, i) => pointAt((i % 40) / 10, Math.floor(i / 40) / 10));

test('withheld points are left out in every point format, and the other flags are not taken for that one', async () => {
  for (let format = 0; format <= 10; format++) {
    const withheld = format < 6 ? 0x80 : 0x04;
    const points = [...CORNERS.map((corner) => [...corner, 0xff ^ withheld]), [9, 9, 9, withheld]];
    const { positions } = await read('a.las', las(ORIGIN, { format, points }));
    assert.equal([...positions], CORNERS.flat());
  }
});

test("a LAS file's units come from its coordinate system, however that is written", async () => {
  const projected = `PROJCS["a [b]",GEOGCS["",UNIT["degree",0.017]],UNIT["US survey foot",${US_FOOT}]]`;
  const axis = 'AXIS["x",east,LENGTHUNIT["foot",0.3048]]';
  const second = `PROJCRS["",CONVERSION["",PARAMETER["",1,LENGTHUNIT["metre",1]]],CS[Cartesian,2],${axis},${axis}]`;
  const cases = [
    [{ records: [wkt(projected)] }, US_FOOT, US_FOOT],
    [{ extendedRecords: [wkt(`COMPD_CS["",${projected},VERT_CS["",UNIT["metre",1]]]`)] }, US_FOOT, 1],
    [{ records: [wkt(`COMPD_CS["",${projected},VERT_CS["",UNIT["US survey foot",1.0]]]`)] }, US_FOOT, US_FOOT],
    [{ records: [wkt(second)] }, FOOT, FOOT],
    [{ records: [geoKeys({ 1024: 1, 3076: 9002, 4099: 9001 })] }, FOOT, 1],
    [{ records: [geoKeys({ 3072: 2263 })] }, US_FOOT, US_FOOT],
    [{ records: [geoKeys({ 3072: 32633, 4096: 6360 })] }, 1, US_FOOT],
  ];
  for (const [options, horizontal, vertical] of cases) {
    const { positions, notes } = await read('a.las', las(ORIGIN, options));
    near(positions[3], 2 * horizontal, 1e-9);
    near(positions[5], 0.5 * vertical, 1e-9);
    assert.match(notes[0], /feet/);
  }
});

test('a cloud in degrees is refused with its UTM zone', async () => {
  const points = CORNERS.map(([x, y, z]) => [x / 1000, y / 1000, z]);
  for (const record of [wkt('GEOGCS["WGS 84",UNIT["degree",0.017]]'), geoKeys({ 1024: 2, 2048: 4326 })])
    await fails(
      () => read('a.las', las([8.5, 47.4, 0], { points, records: [record] })),
      'bad-scene',
      /degrees.*EPSG:32632/,
    );
});

test('a scale that stands for the feet of a LAS file is not applied twice', async () => {
  const points = grid((x, y) => [3 * x, 3 * y, 10]);
  const file = scratch('feet.las', las(ORIGIN, { points, records: [geoKeys({ 3076: 9002 })] }));
  for (const options of [{}, { scale: FOOT }])
    near(boundsOf((await loadScene(file, options)).cloud.points).max[2], 10 * FOOT, 0.03);
});

test('reading LAZ leaves no handlers on the process', async () => {
  const counts = () => ['uncaughtException', 'unhandledRejection'].map((event) => process.listenerCount(event));
  const before = counts();
  await read('a.laz', CLOUDS['format6.laz']);
  assert.equal(counts(), before);
});

test('a text cloud is read in any dialect and order of columns', async () => {
  const rows = (spell) => CORNERS.map((corner, i) => spell(...corner, i)).join('\n');
  const texts = [
    rows((x, y, z) => `${x} ${y} ${z} 255 0 0`),
    `//X,Y,Z\n${rows((x, y, z) => `${x},${y},${z}`)}`,
    `Scan of 1 May\n\n"Z";"Intensity";"Y";"X"\r\n${rows((x, y, z) => `${z};7;${y};${x}`.replace('.', ','))}`,
    `,x,y,z\n${rows((x, y, z, i) => `${7 * i},${x},${y},${z}`)}`,
    `Northing\tEasting\tElevation\n${rows((x, y, z) => `${y}\t${x}\t${z}`)}`,
    `X [mm] Y [mm] Z [mm]\n${rows((x, y, z) => `${1000 * x} ${1000 * y} ${1000 * z}`)}`,
    rows((x, y, z, i) => `${i + 1},${x},${y},${z}`),
    `${rows((x, y, z) => `p ${x} ${y} ${z}`)}\np nan nan nan`,
  ];
  for (const text of texts) assert.equal([...(await read('a.csv', text)).positions], CORNERS.flat(), text);
});

test('a text cloud that cannot be read is refused at its line', async () => {
  await fails(() => read('a.xyz', '0 0 0\n1 1 1\n2 2\n'), 'bad-scene', /line 3: expected z in column 3/);
  await fails(() => read('a.csv', 'x,y,z\n#N/A,1,1\n0,0,0\n'), 'bad-scene', /line 2: expected x/);
  await fails(() => read('a.csv', 'x,y,intensity\n0,0,0\n'), 'bad-scene', /none is z/);
  await fails(() => read('a.csv', 'lat,lon,alt\n47.1,8.2,400\n'), 'bad-scene', /latitude/);
});

test('clouds larger than one read of the file are read to their end', async () => {
  const points = Array.from({ length: 60_000 }, (_, i) => [i, 2 * i, 0.125]);
  const files = { 'big.xyz': points.map((point) => point.join(' ')).join('\n'), 'big.las': las(ORIGIN, { points }) };
  for (const [name, contents] of Object.entries(files)) {
    const { positions } = await read(name, contents);
    assert.equal([positions.length, ...positions.slice(-3)], [180_000, ...points.at(-1)]);
  }
});

test("a VIEWPOINT moves points that lie around the origin, and leaves those that lie around the sensor's place", async () => {
  const pcd = (points) =>
    `FIELDS x y z\nVIEWPOINT 20 0 1 0.7071068 0 0 0.7071068\nPOINTS 1600\nDATA ascii\n${points.map((point) => point.join(' ')).join('\n')}`;
  const local = scratch('local.pcd', pcd(grid((x, y) => [x - 1, y - 2, -1])));
  const world = scratch('world.pcd', pcd(grid((x, y) => [x + 18, y - 1, 0])));
  for (const file of [local, world]) {
    const { cloud, notes } = await loadScene(file);
    boundsOf(cloud.points).min.forEach((value, axis) => near(value, [18, -1, 0][axis], 0.3));
    assert.match(notes[0], /VIEWPOINT/);
  }
  near(boundsOf((await loadScene(local, { viewpoint: 'ignore' })).cloud.points).min[2], -1, 0.1);
});

test.run();
