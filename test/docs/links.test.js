import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch } from '../helpers/files.js';

const DOCS = readdirSync('docs')
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

function proseOf(page) {
  return readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');
}

/** The names that GitHub gives to a page's headings. */
function anchorsOf(page) {
  const headings = Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\d _-]/gu, '').replaceAll(' ', '-'));
}

function linksOf(page) {
  const links = Array.from(proseOf(page).matchAll(/\]\(([^)\s]+)\)/g), ([, link]) => link);
  return links.filter((link) => !/^[a-z]+:/.test(link));
}

function brokenLinksOf(page) {
  return linksOf(page).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(target)) return true;
    return anchor !== undefined && !anchorsOf(target).includes(anchor);
  });
}

test('a link to a missing page or heading counts as broken', () => {
  const page = scratch('page.md', '# A `b`, c\n[1](#a-b-c) [2](page.md#a-b-c) [3](#d) [4](other.md)');
  assert.equal(brokenLinksOf(page), ['#d', 'other.md']);
});

test('every relative link and anchor in the manual resolves', () => {
  const broken = ['README.md', 'CHANGELOG.md', ...DOCS].flatMap((page) =>
    brokenLinksOf(page).map((link) => `${page}: ${link}`),
  );
  assert.equal(broken, []);
});

test.run();
