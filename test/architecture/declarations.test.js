// What is declared once must reach every way in.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ENGINE_OPTIONS } from '../../host/api/engine.ts';
import { PRUNE_OPTIONS } from '../../host/api/mesh.ts';
import { VERIFY_OPTIONS } from '../../host/api/verify.ts';
import { flagName } from '../../host/base/command-words.ts';
import { defaultsOf, omit, resolve } from '../../host/base/declarations.ts';
import { LOAD_OPTIONS } from '../../host/io/scenes/options.ts';
import { EVIDENCE_SETTINGS, FRAME_OPTIONS, RUN_OPTIONS } from '../../host/mapping/options.ts';
import { SETTINGS } from '../../host/navmesh/settings.ts';
import { PLAN_OPTIONS, TOUR_OPTIONS } from '../../host/plan/options.ts';
import { ROBOT_CHANGES } from '../../host/robot/adjust.ts';
import { ROBOT_STATE_OPTIONS, TOURING_OPTIONS } from '../../host/ros/options.ts';
import { ADDRESS_OPTIONS, SERVER_LIMITS } from '../../host/server/options.ts';
import { UPLOAD_OPTIONS } from '../../host/server/requests.ts';
import { outdatedPages } from '../../scripts/write-tables.js';
import { se2nav } from '../helpers/files.js';
import { withServer } from '../helpers/server.js';

const BUILD = { ...ROBOT_CHANGES, ...SETTINGS };
const MAP = { ...BUILD, ...EVIDENCE_SETTINGS, ...FRAME_OPTIONS };
const BY_COMMAND = {
  build: { ...BUILD, ...omit(LOAD_OPTIONS, 'colours'), ...ENGINE_OPTIONS, ...PRUNE_OPTIONS },
  stream: { ...MAP, ...omit(RUN_OPTIONS, 'queueLength') },
  plan: PLAN_OPTIONS,
  tour: TOUR_OPTIONS,
  verify: VERIFY_OPTIONS,
  serve: { ...ADDRESS_OPTIONS, ...SERVER_LIMITS },
  ros: { ...MAP, ...omit(PLAN_OPTIONS, 'previous', 'stages'), ...ROBOT_STATE_OPTIONS, ...TOURING_OPTIONS },
};

test('a number is taken at both ends of its range, refused beyond them by name, and has its default within them', () => {
  for (const declarations of Object.values(BY_COMMAND)) {
    defaultsOf(declarations);
    for (const [key, { range }] of Object.entries(declarations).filter(([, { range }]) => range)) {
      const valueOf = (value) => resolve('bad-setting', declarations, { [key]: value })[key];
      assert.equal(range.map(valueOf), range);
      for (const wrong of [range[0] - 1, range[1] + 1, NaN, '1'].filter((value) => value !== Infinity))
        assert.throws(() => valueOf(wrong), new RegExp(`^${key} is .*; give a (whole )?number from`));
    }
  }
});

test("each is a flag, with its sentence in the command's help", () => {
  for (const [command, declarations] of Object.entries(BY_COMMAND)) {
    const help = se2nav(command, '--help').stdout.replace(/\s+/g, ' ');
    for (const [key, { about }] of Object.entries(declarations)) {
      const [, text] = help.split(new RegExp(`--(?:no-)?${flagName(key)} (?:<[^>]+> )?(?=.${about[1]}${about[2]})`));
      assert.ok(text?.slice(1).startsWith(about.slice(1, -1)), `${command} --${flagName(key)}`);
    }
  }
});

test('each is a field of its requests, with its sentence in the OpenAPI document', () =>
  withServer({}, async ({ paths }) => {
    const byRoute = [
      [paths['/v1/meshes/{name}/build'].post, BUILD],
      [paths['/v1/meshes/{name}/plan'].post, PLAN_OPTIONS],
      [paths['/v1/meshes/{name}/tour'].post, TOUR_OPTIONS],
      [paths['/v1/maps/{name}'].put, MAP],
    ];
    for (const [{ requestBody }, declarations] of byRoute) {
      const { properties } = requestBody.content['application/json'].schema;
      for (const [key, { about }] of Object.entries(declarations)) assert.match(properties[key].description, about);
    }
  }));

test("the viewer's dialog has a field for each option of an upload, with its choices", () => {
  const [dialog] = /<dialog id="open-dialog"[^]*?<\/dialog>/.exec(readFileSync('host/viewer/index.html', 'utf8'));
  for (const [key, { choices = [], default: usual }] of Object.entries(UPLOAD_OPTIONS)) {
    const field = new RegExp(`name="${key}"[^]*?</label`).exec(dialog)?.[0];
    assert.ok(field, key);
    for (const choice of choices) assert.match(field, `value="${choice === usual ? '' : choice}"`);
  }
});

test("the manual's tables are those of the declarations", async () => {
  const pages = (await outdatedPages()).map(([page]) => page);
  assert.equal(pages, [], 'Run "npm run tables".');
});

test.run();
