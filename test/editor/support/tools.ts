import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { afterTest } from '../../support/cleanUp';

/** The first of these programs that is installed. */
export function onPath(...names) {
  const folders = process.env.PATH.split(path.delimiter);
  const found = names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
  if (!found) throw new Error(`The editor tests need ${names.join(' or ')} on the PATH.`);
  return found;
}

/** A page in a headless browser that can reach only loopback, for one test. */
export async function newPage() {
  const browser = await chromium.launch({
    executablePath: process.env.JVM_DEBUG_BROWSER || onPath('chromium', 'chromium-browser', 'google-chrome'),
    args: ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  afterTest(() => browser.close());
  return browser.newPage({ viewport: { width: 1280, height: 800 }, locale: 'en-US' });
}
