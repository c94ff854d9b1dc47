// The arguments of each tool. The tables give both the schema that a model reads and the checks.
import {
  group,
  integer,
  isObject,
  oneOf,
  option,
  readTable,
  text,
  type Kind,
  type Table,
  type Values,
} from '../../config/option';
import { suggestions } from '../../eval/problem';
import { UserError } from '../../util/errors';
import { shortened } from '../../util/text';

/** Clients give up on a call after 60 s by default, and a launch first has time for its build. */
export const [WAIT_SECONDS, START_SECONDS] = [20, 25];
const ANY = 2 ** 31 - 1;

/** A model that misspells a name would otherwise take it to have had its effect. */
export function refuseUnknown(given: Record<string, unknown>, known: readonly string[], what: string): void {
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UserError(
      `${what} has no "${shortened(unknown, 40)}".${suggestions(unknown.slice(0, 40), known)}`,
      'badRequest',
    );
}

function listOf<T extends Table>(table: T, what: string): Kind<readonly Values<T>[]> {
  return {
    schema: { type: 'array', items: group(table).schema },
    expected: `an array of objects such as ${what}`,
    read(value, name) {
      if (!Array.isArray(value) || !value.every(isObject)) return undefined;
      value.forEach((each, at) => refuseUnknown(each, Object.keys(table), `${name}[${at}]`));
      return value.map((each, at) => readTable(table, each, `${name}[${at}].`));
    },
  };
}

const BREAKPOINT = {
  file: option(text, 'A source file: its path, or just its name if that is unique in the project.'),
  line: option(integer(1, ANY), 'The program stops before this line runs.'),
  method: option(text, 'In place of file and line: `Class.method`. It also works for libraries.'),
  condition: option(text, 'Stop only when this Java or Kotlin expression is true.'),
  hitCondition: option(text, 'Stop only at these hits: `5`, `>=100` or `%10`.'),
  logMessage: option(text, 'Log this and run on, in place of stopping. `{expression}` gives a value.'),
};
export type GivenBreakpoint = Values<typeof BREAKPOINT>;

const session = option(integer(1, ANY), 'By default the current session.');
const thread = option(integer(1, ANY), "A thread's number. By default the one that was last shown.");
const frame = option(integer(0, ANY), "A frame's number in the stack. By default the one whose source was shown.");
const waitSeconds = option(integer(0, 3600), `The time limit of this call. By default ${WAIT_SECONDS}.`);
const waiting = {
  waitSeconds,
  waitForOutput: option(text, 'Also answer once the program prints this text, such as "Started".'),
};
const stopping = {
  breakpoints: option(listOf(BREAKPOINT, '{ "file": "Cart.java", "line": 12 }'), 'Where to stop or log.'),
  exceptions: option(
    oneOf('uncaught', 'userUnhandled', 'all', 'none'),
    'Which throws stop. `uncaught`, the default: those that end a thread. `userUnhandled`: also those that leave your code for a pool, a future or a framework, which may swallow them. `all`: also caught ones.',
  ),
  exceptionTypes: option(text, 'Only these exception classes, such as `IOException, com.shop.*, !TimeoutException`.'),
};
export type Stopping = Values<typeof stopping>;
export type Waiting = Values<typeof waiting>;

export const PARAMETERS = {
  launch: { ...stopping, ...waiting },
  attach: { ...stopping, ...waiting },
  set_breakpoints: { ...stopping, session },
  continue: { ...waiting, thread: option(integer(1, ANY), 'Resume only this thread.'), session },
  step: {
    kind: option(oneOf('over', 'into', 'out', 'back'), 'By default `over`.', 'over'),
    thread,
    waitSeconds,
    session,
  },
  evaluate: { expression: option(text, 'Java, or Kotlin in a Kotlin frame.'), frame, thread, waitSeconds, session },
  stack: {
    start: option(integer(0, ANY), 'List every frame from this number on, also those of libraries.'),
    thread,
    session,
  },
  variables: {
    expression: option(text, 'What to open: a path such as `order.items[2]`, or the id of an object, such as `@123`.'),
    start: option(integer(0, ANY), 'The first element or field to list.', 0),
    frame,
    thread,
    session,
  },
  command: { command: option(text, 'The command with its arguments.'), frame, thread, waitSeconds, session },
  stop: { session },
  list_jvms: {},
} satisfies Record<string, Table>;

export type ToolName = keyof typeof PARAMETERS;
export type Arguments<Name extends ToolName> = Values<(typeof PARAMETERS)[Name]>;
