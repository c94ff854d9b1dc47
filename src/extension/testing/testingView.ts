import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../contributions/contribution';
import { TEST_CONTROLLER, WITH_RECORDING } from '../contributions/history';
import { Discovery } from './discovery';
import { TestRuns, type TestMode } from './testRuns';
import { TestTree } from './testTree';

export function openTestingView(): vscode.Disposable {
  const controller = vscode.tests.createTestController(TEST_CONTROLLER, 'JVM Debug');
  const tree = new TestTree(controller);
  const discovery = new Discovery(tree);
  const runs: TestRuns = new TestRuns(controller, tree, discovery, (mode) => profiles[mode]);
  const profile = (label: string, kind: 'Run' | 'Debug', mode: TestMode): vscode.TestRunProfile =>
    controller.createRunProfile(
      label,
      vscode.TestRunProfileKind[kind],
      (request) => runs.start(request, mode),
      mode !== 'record',
    );
  const profiles = {
    run: profile('Run', 'Run', 'run'),
    debug: profile('Debug', 'Debug', 'debug'),
    record: profile(WITH_RECORDING, 'Debug', 'record'),
  };
  const record = async (...clicked: (vscode.TestItem | { test?: vscode.TestItem } | undefined)[]): Promise<void> => {
    // A failure's message passes its test beside itself.
    const items = clicked.flatMap((each) => (each && 'id' in each ? each : (each?.test ?? [])));
    if (items.length > 0) await runs.start(new vscode.TestRunRequest(items, undefined, profiles.record), 'record');
  };
  controller.resolveHandler = (item) =>
    item ? discovery.load((module) => module === item.id) : discovery.listModules();
  controller.refreshHandler = () => discovery.listModules().then(() => discovery.refresh());
  return vscode.Disposable.from(
    discovery,
    controller,
    vscode.commands.registerCommand('jvmDebug.recordTest', record),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, runs),
  );
}
