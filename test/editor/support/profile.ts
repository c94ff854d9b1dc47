import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterSuite } from './afterSuite';

const QUIET = {
  'workbench.startupEditor': 'none',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'security.workspace.trust.enabled': false,
  'workbench.tips.enabled': false,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoUpdate': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
  'git.enabled': false,
  // The default in a browser, unlike on the desktop, is to save while typing.
  'files.autoSave': 'off',
  // Start-up files can take seconds, and print anything.
  'terminal.integrated.automationProfile.linux': { path: 'bash', args: ['--norc'] },
  // A window's terminals end with it.
  'terminal.integrated.enablePersistentSessions': false,
  // The terminal's text is then in the page, where a test can read it.
  'terminal.integrated.gpuAcceleration': 'off',
};

/** A throwaway user, with the arguments and the environment that make VS Code use it. */
export function newProfile() {
  const home = mkdtempSync(path.join(tmpdir(), 'jvm-debug-profile-'));
  afterSuite(() => rm(home, { recursive: true, force: true, maxRetries: 10 }));
  const user = path.join(home, 'data', 'User');
  const resetSettings = (settings) =>
    writeFileSync(path.join(user, 'settings.json'), JSON.stringify({ ...QUIET, ...settings }));
  mkdirSync(user, { recursive: true });
  resetSettings();
  // It is activated only in a workspace that asks for it.
  cpSync(path.join(__dirname, 'tool-caller'), path.join(home, 'extensions', 'test.tool-caller-1.0.0'), {
    recursive: true,
  });
  return {
    args: ['--user-data-dir', `${home}/data`, '--extensions-dir', `${home}/extensions`],
    env: { XDG_DATA_HOME: home, XDG_CONFIG_HOME: home, XDG_CACHE_HOME: home, XDG_RUNTIME_DIR: home },
    resetSettings,
  };
}
