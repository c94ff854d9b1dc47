// The types of the arguments that the handlers read. Launch attributes and settings are checked in config/.
import { isObject } from '../config/option';
import { UserError } from '../util/errors';

const MAX_NESTING = 100;

/** A name that ends in `!` is required. */
interface Fields {
  readonly [name: string]: Shape;
}
type Shape = 'string' | 'integer' | 'boolean' | readonly [element: Shape] | Fields;

const source: Fields = { path: 'string', sourceReference: 'integer' };
const format: Fields = { hex: 'boolean' };
const rules: Fields = { condition: 'string', hitCondition: 'string', logMessage: 'string', mode: 'string' };
const thread: Fields = { 'threadId!': 'integer' };
const anyThread: Fields = { threadId: 'integer' };
const frame: Fields = { 'frameId!': 'integer' };
const variable: Fields = { 'variablesReference!': 'integer', 'name!': 'string' };
const step: Fields = { ...thread, singleThread: 'boolean', granularity: 'string', targetId: 'integer' };

const SHAPES = new Map<string, Fields>(
  Object.entries<Fields>({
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
      'source!': source,
      breakpoints: [{ ...rules, 'line!': 'integer', column: 'integer' }],
      lines: ['integer'],
    },
    setFunctionBreakpoints: { breakpoints: [{ ...rules, 'name!': 'string' }] },
    setDataBreakpoints: { breakpoints: [{ ...rules, 'dataId!': 'string', accessType: 'string' }] },
    setInstructionBreakpoints: { breakpoints: [{ ...rules, 'instructionReference!': 'string', offset: 'integer' }] },
    setExceptionBreakpoints: { filters: ['string'], filterOptions: [{ 'filterId!': 'string', condition: 'string' }] },
    dataBreakpointInfo: { variablesReference: 'integer', 'name!': 'string', frameId: 'integer' },
    breakpointLocations: { 'source!': source, 'line!': 'integer', endLine: 'integer' },

    continue: { ...anyThread, singleThread: 'boolean' },
    next: step,
    stepIn: step,
    stepOut: step,
    stepInTargets: frame,
    pause: anyThread,
    restartFrame: frame,
    terminateThreads: { threadIds: ['integer'] },

    stackTrace: { ...thread, startFrame: 'integer', levels: 'integer' },
    exceptionInfo: thread,
    scopes: frame,
    variables: { 'variablesReference!': 'integer', filter: 'string', start: 'integer', count: 'integer', format },
    setVariable: { ...variable, 'value!': 'string', format },
    evaluate: { 'expression!': 'string', frameId: 'integer', context: 'string', format },
    setExpression: { 'expression!': 'string', 'value!': 'string', frameId: 'integer', format },
    completions: { 'text!': 'string', column: 'integer', line: 'integer', frameId: 'integer' },
    disassemble: {
      'memoryReference!': 'string',
      offset: 'integer',
      instructionOffset: 'integer',
      'instructionCount!': 'integer',
    },
    source: { source, sourceReference: 'integer' },
    modules: { startModule: 'integer', moduleCount: 'integer' },

    updateSettings: { settings: {} },
    writeInput: { text: 'string' },
    pauseAll: anyThread,
    pauseOthers: thread,
    continueOthers: thread,
    interruptThread: thread,
    forceReturn: { ...thread, expression: 'string' },
    throwException: { ...thread, 'expression!': 'string' },
    showCommand: { 'command!': 'string', frameId: 'integer', variable },
    frameInfo: frame,
    downloadSources: { source },
  }),
);

/** The arguments with the types that the handler expects. Clients write an absent value as null, and Lua's `{}` as `[]`. */
export function checkedArguments(command: string, given: unknown): object {
  if (isTooDeep(given, MAX_NESTING))
    throw new UserError(`The arguments of ${command} are nested too deeply: the limit is ${MAX_NESTING} levels.`);
  const check = (value: unknown, shape: Shape, path: string): unknown => {
    const refuse = (wanted: string): never => {
      const found = value === undefined ? 'it is missing' : `it is ${JSON.stringify(value).slice(0, 60)}`;
      throw new UserError(`In ${command}, "${path || 'arguments'}" must be ${wanted}, but ${found}.`);
    };
    if (shape === 'integer') return Number.isSafeInteger(value) ? value : refuse('an integer');
    if (typeof shape === 'string') return typeof value === shape ? value : refuse(`a ${shape}`);
    if (isList(shape))
      return Array.isArray(value)
        ? value.map((each, at) => check(each, shape[0], `${path}[${at}]`))
        : refuse('an array');
    if (!isObject(value) && !(Array.isArray(value) && value.length === 0)) return refuse('an object');
    const result: Record<string, unknown> = { ...value };
    for (const [key, inner] of Object.entries(shape)) {
      const name = key.endsWith('!') ? key.slice(0, -1) : key;
      if (name === key && result[name] === null) result[name] = undefined;
      if (name !== key || result[name] !== undefined)
        result[name] = check(result[name], inner, path ? `${path}.${name}` : name);
    }
    return result;
  };
  return check(given ?? {}, SHAPES.get(command) ?? {}, '') as object;
}

function isList(shape: Shape): shape is readonly [Shape] {
  return Array.isArray(shape);
}

function isTooDeep(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((each) => isTooDeep(each, levels - 1));
}
