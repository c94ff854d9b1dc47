import { FRAME, SOURCE, THREAD, VARIABLE, type Fields } from './shapes';

const format: Fields = { hex: 'boolean' };
const rules: Fields = { condition: 'string', hitCondition: 'string', logMessage: 'string', mode: 'string' };
const step: Fields = { ...THREAD, singleThread: 'boolean', granularity: 'string', targetId: 'integer' };

/** The arguments that the handlers read. Launch attributes and settings are checked in config/. */
export const STANDARD_ARGUMENTS: Readonly<Record<string, Fields>> = {
  initialize: {
    linesStartAt1: 'boolean',
    columnsStartAt1: 'boolean',
    pathFormat: 'string',
    supportsRunInTerminalRequest: 'boolean',
    supportsProgressReporting: 'boolean',
    supportsInvalidatedEvent: 'boolean',
    supportsSourceUris: 'boolean',
  },
  restart: { arguments: {} },
  disconnect: { terminateDebuggee: 'boolean' },
  cancel: { requestId: 'integer', progressId: 'string' },

  setBreakpoints: {
    'source!': SOURCE,
    breakpoints: [{ ...rules, 'line!': 'integer', column: 'integer' }],
    lines: ['integer'],
  },
  setFunctionBreakpoints: { breakpoints: [{ ...rules, 'name!': 'string' }] },
  setDataBreakpoints: { breakpoints: [{ ...rules, 'dataId!': 'string', accessType: 'string' }] },
  setInstructionBreakpoints: { breakpoints: [{ ...rules, 'instructionReference!': 'string', offset: 'integer' }] },
  setExceptionBreakpoints: { filters: ['string'], filterOptions: [{ 'filterId!': 'string', condition: 'string' }] },
  dataBreakpointInfo: { variablesReference: 'integer', 'name!': 'string', frameId: 'integer' },
  breakpointLocations: { 'source!': SOURCE, 'line!': 'integer', endLine: 'integer' },

  continue: { threadId: 'integer', singleThread: 'boolean' },
  next: step,
  stepIn: step,
  stepOut: step,
  stepBack: THREAD,
  reverseContinue: THREAD,
  stepInTargets: FRAME,
  pause: { threadId: 'integer' },
  restartFrame: FRAME,
  terminateThreads: { threadIds: ['integer'] },

  stackTrace: { ...THREAD, startFrame: 'integer', levels: 'integer' },
  exceptionInfo: THREAD,
  scopes: FRAME,
  variables: { 'variablesReference!': 'integer', filter: 'string', start: 'integer', count: 'integer', format },
  setVariable: { ...VARIABLE, 'value!': 'string', format },
  evaluate: { 'expression!': 'string', frameId: 'integer', context: 'string', format },
  setExpression: { 'expression!': 'string', 'value!': 'string', frameId: 'integer', format },
  completions: { 'text!': 'string', column: 'integer', line: 'integer', frameId: 'integer' },
  disassemble: {
    'memoryReference!': 'string',
    offset: 'integer',
    instructionOffset: 'integer',
    'instructionCount!': 'integer',
  },
  source: { source: SOURCE, sourceReference: 'integer' },
  modules: { startModule: 'integer', moduleCount: 'integer' },
};
