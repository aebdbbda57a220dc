import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { numberIn, parseTable } from '../../host/io/table.ts';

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

test.run();
