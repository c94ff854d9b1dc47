import * as vscode from 'vscode';
import { afterTest } from '../../support/cleanUp';
import { changed } from './editor';

/** Notes each resolved configuration, and calls its launch off. Real builds are for test/frameworks. */
export function refuseLaunches() {
  const launches = [];
  const provider = vscode.debug.registerDebugConfigurationProvider('jvm', {
    resolveDebugConfigurationWithSubstitutedVariables(_, configuration) {
      launches.push(configuration);
      changed();
      return undefined;
    },
  });
  afterTest(() => provider.dispose());
  return launches;
}
