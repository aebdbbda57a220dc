import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseTrajectory } from '../../host/io/recordings/trajectory.ts';
import { loadScene } from '../../host/index.ts';
import { posesInTable } from '../../host/io/pose-table.ts';
import { numberIn, parseTable } from '../../host/io/table.ts';
import { scratch } from '../helpers/files.js';
import { fails } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';

function read(text) {
  const table = parseTable(text);
  return { header: table.header, values: table.rows.map(({ cells }) => cells.map((cell) => numberIn(cell, table))) };
}

const VALUES = [
  [1.5, -2, 0.25],
  [3, 4.5, 100],
];

test('any separator, decimal mark, quoting and line end gives the same numbers', () => {
  for (const text of [
    '1.5,-2,0.25\n3,4.5,1e2',
    '1.5, -2, 0.25,,\r\n\r\n,,\r\n3, 4.5, 100 # the last\r\n',
    '1,5;-2;0,25\r3;4,5;100',
    '  1,5 −2   0,25\n3 4,5 100',
    '1.5\t-2\t0.25\n3\t4.5\t100',
    '"1,5" , "-2" , "0,25"\n3 , "4,5" , 100',
    '"1,5","-2","0,25"\n"3","4,5","100"',
  ]) {
    assert.equal(read(text), { header: undefined, values: VALUES }, text);
  }
});

test('the header is found under titles, and inside a comment', () => {
  for (const above of ['X,Y,Z', 'sep=,\nSurvey of 2024\n\n"X","Y","Z"', '//X,Y,Z\n2', '# poses\n# x, y, z']) {
    assert.equal(read(`${above}\n1.5,-2,0.25\n3,4.5,100`), { header: ['x', 'y', 'z'], values: VALUES }, above);
  }
});

test('a comma beside decimal points is not guessed at, and rows keep their line numbers', () => {
  const table = parseTable('# x;y\n1.5;1,234\n\n2.5;nan');
  assert.equal(
    table.rows.map(({ line, cells }) => [line, numberIn(cells[1], table)]),
    [
      [2, undefined],
      [4, NaN],
    ],
  );
});

/** The x of each pose, and what was said. */
function stopsIn(text) {
  const notes = [];
  return { xs: posesInTable(text, (line) => notes.push(line)).map(({ value }) => value.x ?? value[0]), notes };
}

test('every row of a table of stops is read, whatever its name and wherever that is', () => {
  const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
  const bare = [
    '2" valve',
    '"Big" valve',
    '#2 pump',
    '#3',
    'pump # 2',
    '%RH',
    '//dock',
    'bay 3 # 2',
    '12 # spare',
    "it's",
    '12',
  ];
  const names = [
    ...bare,
    ...[...bare, 'pump\nroom', 'pump\r\nroom', 'a, b; c', '# of pumps', '255,0,0', 'bays\n3, 4'].map(quoted),
  ];
  const random = randomOf(1);
  const any = (list) => list[Math.floor(random() * list.length)];
  for (let round = 0; round < 1000; round++) {
    const [separator, column, count] = [any([',', ';', '\t', ', ']), any([0, 3]), any([1, 2, 5])];
    const xs = Array.from({ length: count }, (_, i) => i + 0.5);
    const rows = [
      ['x', 'y', 'z'].toSpliced(column, 0, 'name'),
      ...xs.map((x) => [x, 2, 0].toSpliced(column, 0, any(names))),
    ];
    const text = rows.map((cells) => cells.join(separator)).join(any(['\n', '\r\n']));
    assert.equal(stopsIn(text).xs, xs, text);
  }
});

test('a row may have many words, a time, or a spoilt cell, under any comment', () => {
  assert.equal(stopsIn('name,room,floor,owner,note,x,y\na,b,c,d,e,1,2').xs, [1]);
  for (const separator of [',', ';', ', '])
    for (const other of ['2024-01-02 10:00:00', '12 3rd Ave'])
      assert.equal(stopsIn(`x,y,z,note\n1.5,2,0,${other}`.replaceAll(',', separator)).xs, [1.5]);
  assert.equal(stopsIn('x,y,z,rgb\n1.5,2,0,255 0 0').xs, [1.5]);
  assert.equal(stopsIn('name,x,room,y\n#2 pump,1,hall,2\nb,3,hall,4').xs, [1, 3]);
  assert.equal(stopsIn('name,x,y,z\na,1,2,0\n#2 pump,3,2m').xs, [1, 3]);
  assert.equal(stopsIn('# by "Tool 3\n1 2 0').xs, [1]);
  assert.equal(parseTable('x,y,z # metres\n1,2,3').header, ['x', 'y', 'z']);
  assert.equal(stopsIn('1,,0\n3,2,0').xs, [1, 3]);
});

test('a quote that is never closed is refused by its line, though another would close it', () => {
  for (const last of ['"b', 'b'])
    assert.throws(() => stopsIn(`name,x,y\n"two\nlines",1,2\n"a,1,2\n${last},3,4`), /^line 4: a quote .* not closed/);
});

test('a line that could be a row is never left out without a word: in stops, trajectories and clouds', async () => {
  assert.equal(stopsIn('x,y\n#1,2\n3,4'), { xs: [3], notes: ['line 2 is left out as a comment'] });
  assert.equal(stopsIn('name,x,y\n# a,1,2\nb,3,4'), { xs: [3], notes: ['line 2 is left out as a comment'] });
  assert.equal(stopsIn('dock,1\n3,4,0'), { xs: [3], notes: ['line 1 is left out as a title'] });
  assert.equal(stopsIn('name,x,y\ndock,,\nb,3,4'), { xs: [3], notes: ['line 2 is left out as a title'] });
  for (const first of ['x,y,z\ndock,1', '\n1 2 0'])
    assert.equal(stopsIn(`${first}\n3,4,0\n5,6,0`), { xs: [3, 5], notes: ['line 2 is left out as a title'] });
  assert.equal(stopsIn('Stops\n# for the night\nx,y\n3,4'), { xs: [3], notes: [] });

  const notes = [];
  assert.is(parseTrajectory('1 0 0 0 0 0 0 1\n# 2 0 0 0 0 0 0 1', (line) => notes.push(line)).length, 1);
  assert.match(notes.join(), 'line 2 is left out');
  const file = scratch('cloud.xyz', `${'1.5 2 3\r\n'.repeat(50_000)}#1 2 3\r\n# 1 2 3\r\nnan 1 2\r\n4 5 6`);
  const { cloud, notes: said } = await loadScene(file);
  assert.is(cloud.points.length, 3 * 50_001);
  assert.match(said.join(), 'lines 50001, 50002 are each left out as a comment');
  assert.match(said.join(), 'infinite were left out: 1');
});

test('the count of a PTS file is checked under a comment too', () =>
  fails(() => loadScene(scratch('cut.pts', '//X Y Z\n3\n1 2 3\n4 5 6')), 'bad-scene', /point 3 of 3/));

test.run();
