import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { afterSuite } from './afterSuite';

/** The first of these programs that is installed. */
export function onPath(...names) {
  const folders = process.env.PATH.split(path.delimiter);
  const found = names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
  if (!found) throw new Error(`The editor tests need ${names.join(' or ')} on the PATH.`);
  return found;
}

/** A headless browser that can reach only loopback. */
export async function startBrowser() {
  const browser = await chromium.launch({
    executablePath: process.env.JVM_DEBUG_BROWSER || onPath('chromium', 'chromium-browser', 'google-chrome'),
    args: ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  afterSuite(() => browser.close());
  return browser;
}

/** It has a browser context of its own, so VS Code remembers nothing of an earlier page. */
export function newPage(browser) {
  return browser.newPage({ viewport: { width: 1280, height: 800 }, locale: 'en-US' });
}
