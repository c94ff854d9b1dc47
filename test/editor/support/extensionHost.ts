// Two ways to run a test entry point inside VS Code, with this checkout as the extension under development.
import path from 'node:path';
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { ROOT } from '../../support/files';
import { startCodeServer } from './codeServer';
import { newProfile } from './profile';
import { newPage, startBrowser } from './tools';

const SUITE_MS = 15 * 60_000;
const WORKBENCH_CHATTER = /^(%c|\[|Resolv(ing|ed) connection|Creating a socket|Ignoring |Updating additional)/;

/** The executable, or nothing where VS Code cannot be shown or downloaded. */
export async function downloadDesktop() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return undefined;
  return downloadAndUnzipVSCode({ cachePath: path.join(ROOT, '.vscode-test'), timeout: 5000 }).catch((error) =>
    console.log(`VS Code could not be downloaded (${error.message}), so the suite runs in code-server.`),
  );
}

export async function runInDesktop(vscodeExecutablePath, { entry, workspace, env }) {
  const profile = newProfile();
  await runTests({
    vscodeExecutablePath,
    extensionDevelopmentPath: ROOT,
    extensionTestsPath: entry,
    extensionTestsEnv: { ...env, XDG_CACHE_HOME: profile.env.XDG_CACHE_HOME },
    launchArgs: [workspace, ...profile.args],
  });
}

export async function runInCodeServer({ entry, workspace, env }) {
  const { url } = await startCodeServer({ env });
  const page = await newPage(await startBrowser());
  let onExit;
  const ended = new Promise((resolve, reject) => {
    onExit = resolve;
    page.on('crash', () => reject(new Error('The browser crashed.')));
    setTimeout(() => reject(new Error('The suite did not end.')), SUITE_MS).unref();
  });
  // The workbench calls these two for VS Code's own browser tests.
  await page.exposeFunction('codeAutomationExit', onExit);
  await page.exposeFunction('codeAutomationLog', (_, args) => WORKBENCH_CHATTER.test(args[0]) || console.log(...args));
  const remote = (file) => `vscode-remote://${new URL(url).host}${file}`;
  const payload = JSON.stringify([
    ['extensionDevelopmentPath', remote(ROOT)],
    ['extensionTestsPath', remote(entry)],
  ]);
  await page.goto(`${url}/?${new URLSearchParams({ folder: workspace, payload })}`);
  await ended;
}
