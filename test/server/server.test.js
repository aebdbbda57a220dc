import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { createServer, get, request } from 'node:http';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NavMesh } from '../../host/index.ts';
import { objOf, scratch, se2nav, startProgram } from '../helpers/files.js';
import { collada, gltf } from '../helpers/formats.js';
import { build, near, pose, sameBytes } from '../helpers/mesh.js';
import { halfSeenHall } from '../helpers/prisms.js';
import { box, floor, opening } from '../helpers/scenes.js';
import { eventually, refused, withServer } from '../helpers/server.js';

const DOOR = opening(0.8, 0.2);
const MESH = await build(DOOR);
const FILE = scratch('door.se2nav', MESH.toBytes());
const QUERY = { start: pose(-2, 0.3, 0, 1), goal: pose(2, 0) };
/** Two triangles that take minutes to build. */
const PLAIN = objOf(floor([0, 3000], [0, 3000]));

const withDoor = (options, use) =>
  withServer(options, (server) => (server.catalog.put('door', { mesh: MESH }), use(server)));
const builds = async (call) => (await call('GET', '/healthz')).json.builds;

test('serve answers a plan as plan --json does, and finishes a request that is under way when it is stopped', async () => {
  const temporary = scratch('uploads');
  mkdirSync(temporary);
  const { url, stop } = await startProgram(['host/cli.ts', 'serve', FILE, '--port', '0'], { TMPDIR: temporary });
  assert.match(url, /^http:\/\/127\.0\.0\.1:/);
  for (const goal of [QUERY.goal, pose(9, 9)]) {
    const response = await fetch(`${url}/v1/meshes/door/plan`, {
      method: 'POST',
      body: JSON.stringify({ ...QUERY, goal }),
    });
    const printed = se2nav('plan', FILE, '--from', '-2,0.3,0,1', '--to', Object.values(goal).join(), '--json').json();
    assert.equal({ ...(await response.json()), ms: 0 }, { ...printed, ms: 0 });
  }
  assert.match(
    se2nav('serve', '--port', new URL(url).port).stderr,
    /^error: cannot listen .* in use; give another --port/,
  );

  const events = await fetch(`${url}/v1/events`);
  const upload = request(`${url}/v1/meshes/late?format=obj`, { method: 'PUT' });
  upload.write('# The rest comes after the signal.\n');
  await eventually(async () => (await (await fetch(`${url}/healthz`)).json()).uploads);
  const stopped = stop('SIGTERM');
  assert.match(await events.text(), '"door"');
  const [answer] = await once(upload.end(objOf(DOOR)), 'response');
  assert.equal([answer.resume().statusCode, (await stopped).status], [201, 0]);
  assert.equal(
    readdirSync(temporary).filter((name) => name.startsWith('se2nav')),
    [],
  );
});

test('serve refuses an open address without a token, two files of one name, and a scene', () => {
  const errors = [
    [['--host', '0.0.0.0'], /SE2NAV_TOKEN/],
    [['--token', ''], /the token must be/],
    [[FILE, scratch('door.other', MESH.toBytes())], /door\.other: another file is served as "door"/],
    [['examples/house.obj'], /house\.obj: this is not a navmesh file/],
  ];
  for (const [args, pattern] of errors) assert.match(se2nav('serve', '--port', '0', ...args).stderr, pattern);
});

test('assumed ground is told from confirmed, and is planned on only with assume', () =>
  withServer({}, async ({ call, catalog }) => {
    catalog.put('hall', { mesh: await halfSeenHall() });
    const ask = async (route, body) => (await call('POST', `/v1/meshes/hall/${route}`, body)).json;
    const [start, goal] = [pose(-3, 0), pose(3, 0)];
    const { status, reason, poses, ahead } = await ask('plan', { start, goal, spacing: 0.1 });
    assert.equal([status, reason, poses.at(-1).x < 1, ahead.length > 20], ['unconfirmed', 'unseen-ahead', true, true]);
    for (const assume of [false, true]) {
      assert.is((await ask('plan', { start, goal, assume })).status === 'ok', assume);
      assert.is((await ask('tour', { start, stops: [goal], assume })).status === 'ok', assume);
      assert.is((await ask('travel-times', { start, goals: [goal], assume }))[0] !== null, assume);
    }
    const [{ channels, assumed, valid }] = await ask('probe', { points: [goal] });
    assert.equal([channels, assumed.length, valid], [[], 40, false]);
    assert.ok((await call('GET', '/v1/meshes/hall')).json.area.assumed > 6);
  }));

test('what was guessed about an upload is among its warnings, also after a rebuild', () =>
  withServer({}, async ({ call }) => {
    const upsideDown = objOf(floor([0, 4], [0, 4])).replaceAll('f -3 -2 -1', 'f -1 -2 -3');
    const uploaded = await call('PUT', '/v1/meshes/a?format=obj', upsideDown);
    const rebuilt = await call('POST', '/v1/meshes/a/build', { robot: 'go2' });
    for (const { json } of [uploaded, rebuilt]) assert.match(json.warnings.join(), /Most floors face down/);
    const told = await call('PUT', '/v1/meshes/a?format=obj&floors=both', upsideDown);
    assert.equal(told.json.warnings, []);
  }));

test('an upload says whether the VIEWPOINT of a PCD moves its points', () =>
  withServer({}, async ({ call }) => {
    const rows = Array.from({ length: 60 * 60 }, (_, i) => `${(i % 60) / 20} ${Math.floor(i / 60) / 20} 0\n`);
    const header = `FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nVIEWPOINT 0 0 2 1 0 0 0\nPOINTS ${rows.length}\nDATA ascii\n`;
    const upload = (query) => call('PUT', `/v1/meshes/a?format=pcd${query}`, header + rows.join(''));
    for (const [viewpoint, z] of Object.entries({ apply: 2, ignore: 0 })) {
      await upload(`&viewpoint=${viewpoint}`);
      const { json } = await call('POST', '/v1/meshes/a/probe', { points: [{ x: 1.5, y: 1.5, z }] });
      assert.is(json[0].channels.length, 40, viewpoint);
    }
    const guessed = await upload('');
    assert.match(guessed.json.warnings.join('\n'), /^the upload: .*VIEWPOINT/m);
  }));

test("the viewer's file picker offers every format that can be uploaded", () =>
  withServer({}, async ({ call, paths }) => {
    const { schema } = paths['/v1/meshes/{name}'].put.parameters.find(({ name }) => name === 'format');
    const page = await call('GET', '/');
    const [, offered] = /accept="(.*?)"/.exec(page.bytes);
    assert.equal(offered.split(',').sort(), schema.enum.map((format) => `.${format}`).sort());
  }));

test('a scene is uploaded, built as the library builds it, rebuilt, downloaded and deleted', () =>
  withServer({}, async ({ call }) => {
    const name = '../a "b"/ü?';
    const path = `/v1/meshes/${encodeURIComponent(name)}`;
    const download = async (from) => NavMesh.fromBytes((await call('GET', `${from}/file`)).bytes);
    const made = await call(
      'PUT',
      `${path}?format=obj&up=z&robot=go2&maxGap=0&cylinder=false&channels=24`,
      objOf(DOOR),
    );
    assert.equal([made.status, made.json.name, made.json.robot.maxGap], [201, name, 0]);
    sameBytes(await download(path), await build(DOOR, { robot: made.json.robot, channels: 24 }));

    const wide = await call('POST', `${path}/build`, { as: 'wide', length: 1, width: 0.9 });
    assert.match(
      (await call('POST', '/v1/meshes/wide/build', { turnRate: 45 })).json.warnings[0],
      /^The turnRate is 45 /,
    );
    assert.equal([wide.json.settings.channels, wide.json.robot.height], [24, 0.4]);
    assert.is((await call('POST', `${path}/plan`, QUERY)).json.status, 'ok');
    assert.is((await call('POST', '/v1/meshes/wide/plan', QUERY)).json.status, 'unreachable');

    assert.is((await call('PUT', '/v1/meshes/saved?format=se2nav', MESH.toBytes())).json.hasScene, false);
    sameBytes(await download('/v1/meshes/saved'), MESH);
    refused(await call('POST', '/v1/meshes/saved/build', {}), 409, /without its scene/);
    assert.is((await call('DELETE', path)).status, 204);
    assert.equal(
      (await call('GET', '/v1/meshes')).json.map((each) => each.name),
      ['wide', 'saved'],
    );
    refused(await call('GET', path), 404, /there is no mesh/);
  }));

test('batches keep their order and take options, and a probe says why a spot is refused', () =>
  withServer({}, async ({ call }) => {
    await call('PUT', '/v1/meshes/door?format=obj&up=z', objOf([...DOOR, ...box([1, 2], [0.5, 1.2], [0.6, 0.7])]));
    const queries = [
      { start: pose(-1.5, 0), goal: pose(-2.3, 0) },
      { start: pose(9, 9), goal: pose(0, 0) },
    ];
    const plans = async (options) => (await call('POST', '/v1/meshes/door/plans', { queries, ...options })).json;
    const [[backward, off], [turned], [dense]] = await Promise.all(
      [{}, { reverse: false }, { spacing: 0.1 }].map(plans),
    );
    near(backward.cost, 0.8 / 0.5, 1e-6);
    assert.equal([off.status, turned.cost > 5, dense.poses.length >= 9], ['start-off-mesh', true, true]);
    const [stopped] = await plans({ cornerRadius: 0.5, maxExpansions: 0 });
    assert.equal([stopped.status, stopped.reason], ['limit-reached', 'max-expansions']);

    const points = [pose(0, 0), pose(0, 0, 0, 1.5), { x: 1.5, y: 0.6, z: 0 }];
    const [along, across, under] = (await call('POST', '/v1/meshes/door/probe', { points, explain: true })).json;
    assert.equal([along.valid, along.refusal, along.channels.includes(0)], [true, null, true]);
    assert.equal(
      [across.valid, across.refusal.cause, under.refusal.cause],
      [false, 'footprint-blocked', 'low-ceiling'],
    );
  }));

test('bad input is a 400 that names the field', () =>
  withDoor({ maxBuilds: 9 }, async ({ call }) => {
    const plan = (body) => call('POST', '/v1/meshes/door/plan', body);
    const upload = (query, body = objOf(DOOR)) => call('PUT', `/v1/meshes/new?${query}`, body);
    const answers = [
      [plan({ ...QUERY, start: { ...QUERY.start, x: '1' } }), /^start\.x is "1"; it must be of type number/, 'start.x'],
      [plan({ start: QUERY.start }), /^goal is missing/, 'goal'],
      [plan({ ...QUERY, file: '/etc/hostname' }), /^file is not known/, 'file'],
      [plan({ ...QUERY, timeLimit: 1e9 }), /^timeLimit is 1000000000/, 'timeLimit'],
      [plan({ ...QUERY, snap: -1 }), /^snap is -1/],
      [plan('{"start": '), /not JSON/],
      [plan(Buffer.from(JSON.stringify({ ...QUERY, snap: -2 }), 'utf16le')), /^snap is -2/],
      [plan({ ...QUERY, goal: { x: 2, y: 0, z: 0, theta: 3 } }), /not known/, 'goal.theta'],
      [
        call('POST', '/v1/meshes/door/plans', { queries: [{ ...QUERY, label: 1, reverse: false }] }),
        /whole batch/,
        'queries[0].reverse',
      ],
      [call('PUT', '/v1/meshes/door?format=obj&scale=0.001', objOf(DOOR)), /fits nowhere/],
      [plan([]), /^the body is \[\]/],
      [
        call('POST', '/v1/meshes/door/plans', { queries: [QUERY, { ...QUERY, start: { x: 0, y: 0, z: 0 } }] }),
        /missing/,
        'queries[1].start.yaw',
      ],
      [
        call('POST', '/v1/meshes/door/build', {
          footprint: [
            [0, 0],
            [1, 'a'],
          ],
        }),
        /is "a"/,
        'footprint[1][1]',
      ],
      [upload('format=exe'), /choose from obj/, 'format'],
      [upload('format=obj&robot=examples/robot.yaml'), /choose from anymal/, 'robot'],
      [upload('format=obj&cellSize='), /cellSize is ""/, 'cellSize'],
      [upload('format=obj&channels=2.5'), /^channels is 2.5/],
      [upload('format=obj', 'v 0 0 0\nf 1 2 3\n'), /^the upload: line 2/],
      [upload('format=obj', ''), /^the upload: it holds no faces/],
      [upload('format=se2nav', 'nonsense'), /^the upload: this is not a navmesh/],
      [upload('format=se2nav&radius=1'), /built already/, 'radius'],
      [call('GET', '/v1/meshes/%E0'), /not a valid url/],
    ];
    for (const [answer, pattern, field] of answers) {
      refused(await answer, 400, pattern);
      assert.is((await answer).json.field, field);
    }
    refused(await call('GET', '/..%2fpackage.json'), 404, /no route/);
  }));

test('too large a body is a 413, whether or not it states its length', () =>
  withDoor({ maxUpload: 0.01 }, async ({ call }) => {
    const big = `#${' '.repeat(2e4)}`;
    refused(await call('PUT', '/v1/meshes/a?format=obj', big), 413, /over 0.01 MB/);
    refused(await call('PUT', '/v1/meshes/a?format=obj', new Blob([big]).stream()), 413, /over 0.01 MB/);
    refused(await call('POST', '/v1/meshes/door/plan', ' '.repeat(1e6 + 1)), 413, /over 1 MB/);
    assert.is(await builds(call), 0);
  }));

test('planning goes on during a build, a full queue is a 429, and a build stops when its client leaves', () =>
  withDoor({ maxBuilds: 2, maxMeshes: 2 }, async ({ call }) => {
    const leave = new AbortController();
    const slow = ['a', 'b'].map((name) =>
      call('PUT', `/v1/meshes/${name}?format=obj&up=z`, PLAIN, { signal: leave.signal }),
    );
    await eventually(async () => (await builds(call)) === 2);
    const third = await call('PUT', '/v1/meshes/c?format=obj', objOf(DOOR));
    refused(third, 429, /limit of 2/);
    assert.is(third.headers.get('retry-after'), '1');
    for (let i = 0; i < 100; i++) assert.is((await call('POST', '/v1/meshes/door/plan', QUERY)).json.status, 'ok');
    assert.is(await builds(call), 2);

    leave.abort();
    await Promise.allSettled(slow);
    await eventually(async () => !(await builds(call)));
    assert.is((await call('PUT', '/v1/meshes/c?format=obj', objOf(DOOR))).status, 201);
    refused(await call('PUT', '/v1/meshes/d?format=obj', objOf(DOOR)), 429, /holds 2 meshes/);
  }));

test('a build that runs past its time is a 503', () =>
  withServer({ buildTimeout: 0.2 }, async ({ call }) =>
    refused(await call('PUT', '/v1/meshes/a?format=obj&up=z', PLAIN), 503, /took over 0.2 s/),
  ));

test('a small build does not wait for a huge one', () =>
  withServer({}, async ({ call }) => {
    const leave = new AbortController();
    const huge = call('PUT', '/v1/meshes/huge?format=obj&up=z', PLAIN, { signal: leave.signal });
    await eventually(async () => (await builds(call)) === 1);
    assert.is((await call('PUT', '/v1/meshes/small?format=obj', objOf(DOOR))).status, 201);
    assert.is(await builds(call), 1);
    leave.abort();
    await Promise.allSettled([huge]);
  }));

test('a build that takes too much memory is a 413, and the next one is served', () =>
  withServer({ maxBuildMemory: 200 }, async ({ call }) => {
    refused(await call('PUT', '/v1/meshes/a?format=obj&up=z', PLAIN), 413, /over 200 MB.*--max-build-memory/);
    assert.is((await call('PUT', '/v1/meshes/a?format=obj', objOf(DOOR))).status, 201);
  }));

test('events ask a proxy not to buffer them', () =>
  withServer({}, async ({ url }) => {
    const { headers, body } = await fetch(`${url}/v1/events`);
    await body.cancel();
    assert.is(headers.get('x-accel-buffering'), 'no');
  }));

test('a flood of plans is answered or refused with 429, and never dropped', () =>
  withDoor({}, async ({ call }) => {
    const queries = Array(10).fill(QUERY);
    // All are under way together, since their bodies end only once every one of them has begun.
    let begun = 0;
    const bodyOf = async function* () {
      yield Buffer.from(JSON.stringify({ queries }));
      begun++;
      await eventually(() => begun === 400);
    };
    const flood = Array.from({ length: 400 }, () =>
      call('POST', '/v1/meshes/door/plans', ReadableStream.from(bodyOf())),
    );
    const answers = await Promise.all(flood);
    const [served, others] = [true, false].map((isOk) => answers.filter(({ status }) => (status === 200) === isOk));
    assert.ok(served.length >= 256 && others.length, `${served.length} were served`);
    for (const { json } of served)
      assert.equal(
        json.map(({ status }) => status),
        queries.map(() => 'ok'),
      );
    for (const answer of others) refused(answer, 429, /planning requests/);
    assert.is((await call('POST', '/v1/meshes/door/plan', QUERY)).status, 200);
  }));

test('other pages cannot drive it, and a token guards all but the page and the health check', async () => {
  const statusOf = async (url, headers) => (await once(get(url, { headers }), 'response'))[0].resume().statusCode;
  await withDoor({}, async ({ url }) => {
    const cases = [
      [{ host: 'localhost:1234', origin: 'http://localhost:1234' }, 200],
      [{ host: '[::1]:80' }, 200],
      ...['rebound.example', '127.0.0.1.rebound.example', 'localhost.rebound.example:80'].map((host) => [
        { host },
        403,
      ]),
      ...['http://other.example', 'null', 'http://127.0.0.1:1'].map((origin) => [{ origin }, 403]),
      [{ 'sec-fetch-site': 'cross-site' }, 403],
    ];
    for (const [headers, status] of cases)
      assert.is(await statusOf(`${url}/v1/meshes`, headers), status, JSON.stringify(headers));
  });
  await withDoor({ token: 'secret' }, async ({ url, paths }) => {
    for (const [path, methods] of Object.entries(paths).filter(([key]) => key !== '/healthz'))
      for (const method of Object.keys(methods))
        assert.is(
          (await fetch(url + path.replace(/{\w+}/g, 'door'), { method: method.toUpperCase() })).status,
          401,
          path,
        );
    const cases = [
      ['/healthz', {}, 200],
      ['/', {}, 200],
      ['/v1/meshes', { authorization: 'Bearer secre' }, 401],
      ['/v1/meshes', { authorization: 'Bearer secret', host: 'gpu-box' }, 200],
      ['/v1/meshes', { authorization: 'Bearer secret', origin: 'http://other.example' }, 403],
    ];
    for (const [path, headers, status] of cases)
      assert.is(await statusOf(url + path, headers), status, JSON.stringify(headers));
  });
});

test('an upload cannot make it read a file or fetch a URL', () =>
  withServer({}, async ({ call }) => {
    let fetched = 0;
    const decoy = createServer((_request, response) => response.end(`${++fetched}`)).listen(0, '127.0.0.1');
    await once(decoy.unref(), 'listening');
    const [{ uri, byteLength }] = JSON.parse(gltf()).buffers;
    const buffer = scratch('private.bin', Buffer.from(uri.split(',')[1], 'base64'));
    const naming = (target) => gltf({ buffers: [{ uri: target, byteLength }] });
    assert.is(se2nav('inspect', scratch('local.gltf', naming(buffer)), '--json').json().triangles, 2);
    assert.is(
      (
        await call(
          'PUT',
          '/v1/meshes/a?format=gltf',
          gltf({ images: [{ uri: `http://127.0.0.1:${decoy.address().port}/` }] }),
        )
      ).status,
      201,
    );

    const leak = scratch('private.txt', 'LEAKED');
    for (const target of [buffer, `../../..${buffer}`, `file://${leak}`, `http://127.0.0.1:${decoy.address().port}/`]) {
      refused(await call('PUT', '/v1/meshes/a?format=gltf', naming(target)), 400, /must hold all its data/);
      const withEntity = collada().replace(
        /<COLLADA[^>]*>/,
        `<!DOCTYPE COLLADA [<!ENTITY e SYSTEM "${target}">]>$&&e;`,
      );
      const withLink = collada().replace(/(<instance_geometry url=")#/, `$1${target}#`);
      for (const body of [withEntity, withLink])
        refused(await call('PUT', '/v1/meshes/a?format=dae', body), 400, /^(?!.*LEAKED)/);
    }
    assert.is(fetched, 0);
    decoy.close();
  }));

test.run();
