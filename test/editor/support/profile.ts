import { folderWith } from '../../support/files';

const QUIET = {
  'workbench.startupEditor': 'none',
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
  // The terminal's text is then in the page, where a test can read it.
  'terminal.integrated.gpuAcceleration': 'off',
};

/** A throwaway user, with the arguments and the environment that make VS Code use it. */
export function newProfile(settings = {}) {
  const home = folderWith({ 'data/User/settings.json': JSON.stringify({ ...QUIET, ...settings }) });
  return {
    args: ['--user-data-dir', `${home}/data`, '--extensions-dir', `${home}/extensions`],
    env: { XDG_DATA_HOME: home, XDG_CONFIG_HOME: home, XDG_CACHE_HOME: home },
  };
}
