import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { CAPABILITIES } from '../../../src/dap/protocol/capabilities';
import { ROOT } from '../../support/files';

/** For each capability, a file of test/scenarios or test/stress, and the words with which it uses the capability. */
const SCENARIOS = {
  supportsConfigurationDoneRequest: ['flood', "'configurationDone'"],
  supportsTerminateRequest: ['ending', "request('terminate'"],
  supportTerminateDebuggee: ['attach', 'terminateDebuggee: true'],
  supportsRestartRequest: ['ending', "request('restart'"],
  supportsCancelRequest: ['safety', "request('cancel'"],
  supportsDelayedStackTraceLoading: ['threads', 'startFrame:'],
  supportsSingleThreadExecutionRequests: ['protocol', 'singleThread: true'],
  supportsTerminateThreadsRequest: ['threads', "request('terminateThreads'"],
  supportsConditionalBreakpoints: ['conditions', 'condition:'],
  supportsHitConditionalBreakpoints: ['conditions', 'hitCondition'],
  supportsLogPoints: ['conditions', 'logMessage:'],
  supportsFunctionBreakpoints: ['memberBreakpoints', "request('setFunctionBreakpoints'"],
  supportsDataBreakpoints: ['memberBreakpoints', "request('setDataBreakpoints'"],
  supportsInstructionBreakpoints: ['stepping', "request('setInstructionBreakpoints'"],
  supportsBreakpointLocationsRequest: ['breakpoints', "request('breakpointLocations'"],
  breakpointModes: ['threads', "mode: 'all'"],
  supportsExceptionFilterOptions: ['exceptions', 'filters:'],
  supportsExceptionInfoRequest: ['exceptions', "request('exceptionInfo'"],
  exceptionBreakpointFilters: ['exceptions', 'userUnhandled'],
  supportsStepInTargetsRequest: ['stepping', "request('stepInTargets'"],
  supportsSteppingGranularity: ['stepping', "granularity: 'instruction'"],
  supportsRestartFrame: ['stepping', "request('restartFrame'"],
  supportsDisassembleRequest: ['stepping', "request('disassemble'"],
  supportsLoadedSourcesRequest: ['sources', "request('loadedSources'"],
  supportsModulesRequest: ['sources', "request('modules'"],
  supportsEvaluateForHovers: ['safety', "'hover'"],
  supportsClipboardContext: ['variables', "'clipboard'"],
  supportsValueFormattingOptions: ['variables', 'hex: true'],
  supportsSetVariable: ['variables', "'setVariable'"],
  supportsSetExpression: ['variables', "'setExpression'"],
  supportsCompletionsRequest: ['console', "request('completions'"],
  completionTriggerCharacters: ['protocol', 'completionTriggerCharacters'],
};

describe('the capabilities that the adapter announces', () => {
  it('each have a scenario', () => {
    assert.deepEqual(Object.keys(CAPABILITIES).sort(), Object.keys(SCENARIOS).sort());
    const folder = path.join(ROOT, 'test');
    const files = ['scenarios', 'stress'].flatMap((suite) =>
      readdirSync(path.join(folder, suite), { recursive: true }).map((file) => path.join(suite, file)),
    );
    const isUsed = ([name, words]) => {
      const file = files.find((each) => path.basename(each) === `${name}.test.ts`);
      return readFileSync(path.join(folder, file), 'utf8').includes(words);
    };
    assert.deepEqual(
      Object.keys(SCENARIOS).filter((capability) => !isUsed(SCENARIOS[capability])),
      [],
    );
  });
});
