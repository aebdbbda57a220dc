import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { seededRandom } from '../../host/base/random.ts';
import { ChannelSets } from '../../host/navmesh/channel-sets.ts';

/** Records with one word of something else before each set. */
function setsOf(lists, total) {
  const stride = 1 + Math.ceil(total / 32);
  const records = new Int32Array(stride * lists.length);
  lists.forEach((channels, i) => {
    records[i * stride] = -1;
    for (const channel of channels) records[i * stride + 1 + (channel >> 5)] |= 1 << channel;
  });
  const sets = new ChannelSets(lists.length, total);
  sets.read(0, records, stride, 1);
  return sets;
}

test('a run that passes the last channel goes on from the first, and comes last', () => {
  assert.equal(setsOf([[0, 1, 5, 31, 32, 39]], 40).runsOf(0), [
    { first: 5, count: 1 },
    { first: 31, count: 2 },
    { first: 39, count: 3 },
  ]);
});

test('the runs of a set hold its channels once each, and none can be longer', () => {
  const random = seededRandom(1);
  for (const total of [1, 4, 31, 32, 33, 40, 64, 360]) {
    const all = [...Array(total).keys()];
    const lists = [0, 1, ...Array.from({ length: 50 }, random)].map((share) => all.filter(() => random() < share));
    const sets = setsOf(lists, total);
    lists.forEach((channels, i) => {
      assert.equal(sets.channelsOf(i), channels);
      assert.equal([sets.isEmpty(i), sets.isFull(i)], [channels.length === 0, channels.length === total]);
      const runs = sets.runsOf(i);
      const held = runs.flatMap(({ first, count }) => all.slice(0, count).map((step) => (first + step) % total));
      assert.equal(
        held.sort((a, b) => a - b),
        channels,
      );
      for (const { first, count } of runs) assert.is(sets.has(i, (first + count) % total), count === total);
    });
  }
});

test.run();
