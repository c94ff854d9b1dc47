import { randomUUID } from 'node:crypto';
import path from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { nameOf, projectAround } from '../../project/build/buildFiles';
import type { TestResult } from '../../target/tests/testResult';
import { unexpected } from '../../util/failures';
import { isInside } from '../../util/files';
import { launchOfTests } from '../launch/testLaunches';
import type { Discovery } from './discovery';
import { LaunchReport } from './launchReport';
import { selectedIn, testsOf } from './selection';
import { TestLaunch } from './testLaunch';
import { nodeOf, type TestTree } from './testTree';

/** Marks a configuration as the view's, since `startDebugging` does not tell which session it started. */
const MARK = '__testLaunch';

export type TestMode = 'run' | 'debug' | 'record';

type Configured = Partial<Record<'editorFolder' | 'cwd' | 'projectRoot' | 'projectName', string>> & {
  test?: string | string[];
  noDebug?: boolean;
  record?: boolean;
};

/** Gives each launch of tests a run in the view, whether the view, a lens or launch.json started it. */
export class TestRuns implements vscode.DebugAdapterTrackerFactory {
  private readonly awaited = new Map<unknown, { launch: TestLaunch; token: vscode.CancellationToken }>();

  constructor(
    private readonly controller: vscode.TestController,
    private readonly tree: TestTree,
    private readonly discovery: Discovery,
    private readonly profileFor: (mode: TestMode) => vscode.TestRunProfile,
  ) {}

  /** One launch for each module, one after the other, since two modules may have classes of the same name. */
  async start(request: vscode.TestRunRequest, mode: TestMode): Promise<void> {
    const run = this.controller.createTestRun(request);
    try {
      const wanted = request.include?.map((item) => nodeOf(item).module);
      await this.discovery.load((module) => wanted?.includes(module) ?? true);
      const excluded = new Set(request.exclude);
      const selected = [
        ...new Set((request.include ?? this.tree.modules()).flatMap((item) => selectedIn(item, excluded))),
      ];
      const launches = this.tree.modules().flatMap((module) => {
        const items = selected.filter((item) => nodeOf(item).module === module.id);
        const itemFor = ({ test }: TestResult): vscode.TestItem => this.tree.findOrAdd(module, test);
        return items.length > 0
          ? [{ module, items, report: new LaunchReport(run, items.flatMap(testsOf), itemFor) }]
          : [];
      });
      let isStopped = false;
      for (const { module, items, report } of launches) {
        const launch = new TestLaunch(Promise.resolve(report));
        if (isStopped || run.token.isCancellationRequested) report.end();
        else await this.launch(module.id, items, mode, launch, run.token);
        isStopped ||= launch.isStopped;
      }
    } finally {
      run.end();
    }
  }

  createDebugAdapterTracker(session: vscode.DebugSession): vscode.DebugAdapterTracker | undefined {
    if (!session.configuration.test) return undefined;
    const own = this.awaited.get(session.configuration[MARK]);
    this.awaited.delete(session.configuration[MARK]);
    let launch = own?.launch ?? this.adopt(session);
    if (own) stopOnCancel(session, launch, own.token);
    return {
      onWillReceiveMessage: ({ command }: Dap.Request) => {
        if (command === 'terminate' || command === 'disconnect' || command === 'restart') launch.noteStop();
        if (command !== 'restart') return;
        // Within one run, a test that has failed cannot pass any more.
        launch.end();
        launch = this.adopt(session);
      },
      onDidSendMessage: (message: Dap.ErrorResponse) => {
        launch.hear(message);
        // The view shows it, and a dialog would hold up the other modules.
        if (own && message.command === 'launch' && message.body?.error)
          Object.assign(message.body.error, { showUser: false, url: undefined });
      },
      onWillStopSession: () => launch.end(),
    };
  }

  private async launch(
    module: string,
    items: readonly vscode.TestItem[],
    mode: TestMode,
    launch: TestLaunch,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const [mark, noDebug] = [randomUUID(), mode === 'run'];
    this.awaited.set(mark, { launch, token });
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(module));
    const configuration = {
      ...launchOfTests(
        items.map(({ id }) => id),
        module,
        folder,
      ),
      console: 'internalConsole',
      internalConsoleOptions: noDebug ? 'neverOpen' : 'openOnSessionStart',
      ...(mode === 'record' && { record: true }),
      [MARK]: mark,
    };
    const options = {
      noDebug,
      suppressDebugView: noDebug,
      suppressDebugToolbar: noDebug,
      suppressDebugStatusbar: noDebug,
    };
    try {
      await vscode.debug.startDebugging(folder, configuration, options);
    } finally {
      // No session came of it.
      if (this.awaited.delete(mark)) {
        launch.noteStop();
        launch.end();
      }
    }
    await launch.ended;
  }

  /** For a launch that the view did not start. */
  private adopt(session: vscode.DebugSession): TestLaunch {
    const opening = this.openRun(session.configuration as Configured);
    const launch = new TestLaunch(opening.then(({ report }) => report));
    opening
      .then(({ run }) => {
        stopOnCancel(session, launch, run.token);
        return launch.ended.finally(() => run.end());
      })
      .catch(unexpected);
    return launch;
  }

  private async openRun(configured: Configured): Promise<{ run: vscode.TestRun; report: LaunchReport }> {
    const { test = [], noDebug = false, editorFolder = '', cwd = '', projectRoot, projectName = '' } = configured;
    const folder = path.resolve(editorFolder, projectRoot ?? cwd, projectName);
    const project = await projectAround(folder);
    const isNear = (module: string): boolean => isInside(project?.root ?? folder, module);
    const isNamed = (module: string): boolean => isInside(folder, module) || module === project?.module;
    await this.discovery.listModules();
    const isWanted = this.tree.modules().some(({ id }) => isNamed(id)) ? isNamed : isNear;
    await this.discovery.load(isWanted);
    // The module that was named comes before those in its folder.
    const modules = this.tree
      .modules()
      .filter(({ id }) => isWanted(id))
      .sort((a, b) => a.id.length - b.id.length);
    const home = project && { folder: project.module, name: await nameOf(project) };
    const itemFor = ({ test, className }: TestResult): vscode.TestItem | undefined => {
      const module =
        modules.find((each) => this.tree.find(each, className)) ?? (home && this.tree.module(home.folder, home.name));
      return module && this.tree.findOrAdd(module, test);
    };
    const items = [test]
      .flat()
      .flatMap((selector) => modules.flatMap((module) => this.tree.find(module, selector) ?? []).slice(0, 1));
    const mode = noDebug ? 'run' : configured.record ? 'record' : 'debug';
    const request = new vscode.TestRunRequest(items, undefined, this.profileFor(mode), false, true);
    const run = this.controller.createTestRun(request);
    return { run, report: new LaunchReport(run, items.flatMap(testsOf), itemFor) };
  }
}

function stopOnCancel(session: vscode.DebugSession, launch: TestLaunch, token: vscode.CancellationToken): void {
  const listener = token.onCancellationRequested(() => vscode.debug.stopDebugging(session));
  launch.ended.finally(() => void listener.dispose()).catch(unexpected);
}
