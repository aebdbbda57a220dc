import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

export const CHROMIUM =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

export const SOFTWARE_WEBGL = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'];

/** WebGL runs on the browser's own software driver. The GPU tests' settings for other drivers would disturb it. */
export function launch(args = SOFTWARE_WEBGL) {
  const env = { ...process.env, VK_ICD_FILENAMES: undefined, EGL_PLATFORM: undefined };
  return chromium.launch({ executablePath: CHROMIUM, args: ['--disable-quic', ...args], env });
}

if (!CHROMIUM && process.env.SE2NAV_REQUIRE_BROWSER) throw new Error('Chromium is required, and is not on the PATH.');
if (!CHROMIUM) console.log('No Chromium was found, so the tests that need a browser are left out.');
