// Which commands the tool `command` takes.
import {
  COMMANDS,
  findCommand,
  firstWord,
  usageOf,
  type Command,
  type CommandName,
  type SharedCommandName,
} from '../../commands/table';
import { suggestions } from '../../eval/problem';
import { UserError } from '../../util/errors';
import { shortened } from '../../util/text';

/** The tool's own, beside those of the Debug Console. */
const OWN = {
  output: ' [LINE|TEXT]: Show the output from a line on, the lines that hold a text, or the last ones.',
  list: ' [CLASS|FILE[:LINE]]: Show the source of a class or a file, or else of the frame.',
  more: ': Show the rest of an answer that was cut.',
  input: ' [TEXT]: Send a line to the standard input of a launched program. With no text, end the input.',
  reenter: ': Discard the frame and those above it, and run its method again, with the new code after "redefine".',
};
export type OwnCommand = keyof typeof OWN;

const ALIASES: Readonly<Record<string, string>> = { pause: 'suspend', deadlock: 'deadlocks' };

/** They neither call code in the program, nor make it collect garbage or keep an object. */
const CHANGE_NOTHING: readonly (SharedCommandName | OwnCommand)[] = [
  ...([
    'output',
    'list',
    'more',
    'help',
    'version',
    'suspend',
    'resume',
    'watch',
    'unwatch',
    'trace',
    'untrace',
    'exclude',
  ] as const),
  ...(['threads', 'threadgroups', 'threadgroup', 'coroutines', 'where', 'wherei'] as const),
  ...(['deadlocks', 'lock', 'threadlocks', 'threaddump', 'instances', 'referrers', 'roots'] as const),
  ...(['dump', 'view', 'json', 'locals', 'classes', 'class', 'methods', 'fields', 'classpath'] as const),
];

const TOOL_FOR: Partial<Record<CommandName, string>> = {
  run: 'launch',
  cont: 'continue',
  step: 'step',
  next: 'step',
  stop: 'set_breakpoints',
  clear: 'set_breakpoints',
  catch: 'set_breakpoints',
  ignore: 'set_breakpoints',
  up: 'variables, with "frame"',
  down: 'variables, with "frame"',
  thread: 'stack, with "thread"',
  exit: 'stop',
};

function offered(isReadOnly: boolean): Map<string, string> {
  const shared = COMMANDS.filter(({ isTerminalOnly }) => !isTerminalOnly);
  const all = [
    ...Object.entries(OWN).map(([name, help]) => [name, name + help] as const),
    ...shared.map((command) => [command.name, `${usageOf(command)}: ${command.help}`] as const),
  ];
  return new Map(all.filter(([name]) => !isReadOnly || CHANGE_NOTHING.includes(name as OwnCommand)));
}

function commandFor(typed: string): [name: string, known: Command | undefined, word: string] {
  const word = typed.replace(/^:/, '').toLowerCase();
  const known = findCommand(Object.hasOwn(ALIASES, word) ? (ALIASES[word] ?? word) : word);
  return [known?.name ?? word, known, word];
}

export function offeredCommand(typed: string, isReadOnly: boolean): SharedCommandName | OwnCommand {
  const [name, known, word] = commandFor(typed);
  if (offered(isReadOnly).has(name)) return name as SharedCommandName | OwnCommand;
  if (offered(false).has(name))
    throw new UserError(
      `"${name}" can change the program, and this server is read-only. Command "help" lists what it has.`,
      'readOnly',
    );
  const tool = known && TOOL_FOR[known.name];
  const hint = tool ? ` Use the tool ${tool}.` : suggestions(word.slice(0, 40), offered(isReadOnly).keys());
  throw new UserError(`There is no command "${shortened(word, 40)}" here.${hint} Command "help" lists all.`);
}

/** Outside a read-only session, a command that only looks can still be given an expression that calls or assigns. */
export function mayChangeProgram(line: string): boolean {
  const [word, argument] = firstWord(line);
  const [name, known] = commandFor(word);
  if (!CHANGE_NOTHING.includes(name as OwnCommand)) return offered(false).has(name);
  const at = known?.takes?.indexOf('expression') ?? -1;
  return at >= 0 && !/^(@\d+)?$/.test(argument.split(/\s+/).slice(at).join(' '));
}

export function commandHelp(topic: string, isReadOnly: boolean): string {
  const all = offered(isReadOnly);
  if (topic) return all.get(offeredCommand(topic, isReadOnly)) ?? '';
  const usages = [...all.values()].map((line) => line.slice(0, line.indexOf(': ')));
  return `${usages.join('\n')}\n"help COMMAND" explains one. THREAD is a number or a name. EXPR is code, or an id such as @123.`;
}
