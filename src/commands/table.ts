// Every command of the Debug Console and the terminal. Help, completion and docs/commands.md come from here.
import { UserError } from '../util/errors';

/** What completes an argument. An `expression` or a `command` takes the rest of the line. */
export type Argument =
  'expression' | 'command' | 'class' | 'place' | 'field' | 'thread' | 'group' | 'mark' | 'file' | 'number';

interface CommandEntry {
  /** What follows the name. */
  readonly syntax?: string;
  readonly help: string;
  readonly aliases?: readonly string[];
  /** Fixed words that may come before the arguments. */
  readonly words?: readonly string[];
  readonly takes?: readonly Argument[];
  /** An editor has its own controls for it. */
  readonly isTerminalOnly?: true;
  /** It is of use while no thread is stopped. */
  readonly worksWhileRunning?: true;
}

const terminal = { isTerminalOnly: true } as const;
const anyTime = { worksWhileRunning: true } as const;
const ofExpression = { syntax: 'EXPR', takes: ['expression'] } as const;
const ofClass = { syntax: 'CLASS', takes: ['class'], ...anyTime } as const;
const ofThreads = { syntax: '[THREAD…]', takes: ['thread', 'thread', 'thread'], ...anyTime } as const;
const ofStack = { syntax: '[THREAD|all]', words: ['all'], takes: ['thread'] } as const;
const ofField = { syntax: '[access|all] CLASS.FIELD', words: ['access', 'all'], takes: ['field'], ...anyTime } as const;
const ofException = {
  syntax: '[uncaught|caught|all] CLASS',
  words: ['uncaught', 'caught', 'all'],
  takes: ['class'],
  ...terminal,
  ...anyTime,
} as const;
const TRACED = ['methods', 'method', 'exit', 'exits', 'classes', 'threads', 'exceptions'];

const SECTIONS = {
  Running: {
    run: { syntax: '[CLASS [ARGS]]', help: 'Start the program.', takes: ['class'], ...terminal },
    cont: { help: 'Continue all threads.', ...terminal },
    step: {
      syntax: '[up|back]',
      help: 'Step into a call, out of this method, or as "back" does.',
      words: ['up', 'back'],
      ...terminal,
    },
    stepi: { help: 'Run one bytecode instruction.', ...terminal },
    next: { help: 'Step over the line.', ...terminal },
    pop: { help: 'Discard the current frame and those above it.' },
    reenter: { help: 'Discard them, and enter the method again.', ...terminal },
    redefine: {
      syntax: '[CLASS FILE]',
      help: "Replace a class's code from a class file, or else from the changed sources.",
      takes: ['class', 'file'],
      ...anyTime,
    },
  },
  'The past': {
    back: { help: 'Step back to the previous line. This needs a recording.' },
    rcont: { help: 'Continue backwards, to the previous breakpoint or throw.' },
    lastwrite: { help: 'Go back to where a variable, field or element got its value.', ...ofExpression },
    present: { help: 'Return to the stop that you went back from.' },
  },
  Stopping: {
    stop: {
      syntax: '[go|thread] [THREAD] at|in PLACE [if EXPR]',
      help: 'Break at CLASS:LINE or in CLASS.METHOD[(TYPES)]. "thread" stops one thread, and "go" only reports.',
      words: ['at', 'in', 'go', 'thread'],
      takes: ['place', 'expression'],
      ...terminal,
      ...anyTime,
    },
    clear: { syntax: '[PLACE]', help: 'Remove a breakpoint, or list them.', takes: ['place'], ...terminal, ...anyTime },
    catch: { help: 'Stop at an exception. CLASS may have * wildcards.', ...ofException },
    ignore: { help: 'Undo "catch".', ...ofException },
    watch: { help: 'Stop when a field of any object is written, read, or either.', ...ofField },
    unwatch: { help: 'Undo "watch".', ...ofField },
    trace: {
      syntax: '[go] WHAT',
      help: 'Stop at "methods", "method exit" or "method exits" [THREAD]; with "go", only report. Report "classes" [PATTERN], "threads" or "exceptions" [PATTERN].',
      words: ['go', ...TRACED],
      takes: ['thread'],
      ...anyTime,
    },
    untrace: { syntax: '[WHAT]', help: 'End one trace, or all.', words: TRACED, ...anyTime },
    exclude: {
      syntax: '[PATTERN,…|none]',
      help: 'Show or set the classes that steps and method traces pass through.',
      words: ['none'],
      ...anyTime,
    },
  },
  'Threads and stacks': {
    threads: { syntax: '[GROUP]', help: 'List the threads, with what each waits for.', takes: ['group'], ...anyTime },
    thread: { syntax: 'THREAD', help: 'Choose the current thread.', takes: ['thread'], ...terminal, ...anyTime },
    threadgroups: { help: 'List the thread groups.', ...anyTime },
    threadgroup: { syntax: 'GROUP', help: 'Choose the group that "threads" lists.', takes: ['group'], ...anyTime },
    coroutines: {
      syntax: '[NAME|@ID]',
      help: "List Kotlin's coroutines, or show one's suspended calls with their variables.",
      ...anyTime,
    },
    suspend: { help: 'Suspend threads, by default all.', ...ofThreads },
    resume: { help: 'Resume threads, by default all.', ...ofThreads },
    where: { help: 'Show a stack.', ...ofStack },
    wherei: { help: 'Show a stack with bytecode offsets.', ...ofStack },
    up: { syntax: '[N]', help: "Move to the caller's frame.", ...terminal },
    down: { syntax: '[N]', help: 'Move back.', ...terminal },
    kill: {
      syntax: 'THREAD [EXPR]',
      help: 'Throw an exception in a thread, by default ThreadDeath.',
      takes: ['thread', 'expression'],
    },
    interrupt: { syntax: 'THREAD', help: 'Interrupt a thread.', takes: ['thread'], ...anyTime },
  },
  Values: {
    print: { help: 'Evaluate Java. An object is shown by its toString().', aliases: ['eval'], ...ofExpression },
    dump: { help: "Show an object's fields or elements.", ...ofExpression },
    view: { help: 'Show a text as it is, bytes as text or a hex dump, and any other value as JSON.', ...ofExpression },
    json: { help: 'Show a value as JSON.', ...ofExpression },
    set: { syntax: 'VARIABLE = EXPR', help: 'Assign to a variable, field or element.', takes: ['expression'] },
    locals: { help: "Show the frame's variables." },
  },
  Locks: {
    deadlocks: { help: 'Name the threads that wait for each other, with their locks and lines.', ...anyTime },
    lock: { help: 'Show who holds an object or lock, and who waits for it.', ...ofExpression },
    threadlocks: { help: 'Show the locks that a thread holds and waits for.', ...ofStack },
    threaddump: { help: 'Show all stacks and locks, as jstack does.', ...anyTime },
  },
  Memory: {
    instances: {
      syntax: 'CLASS [EXPR]',
      help: 'List live objects. The filter EXPR sees each as "this".',
      takes: ['class', 'expression'],
      ...anyTime,
    },
    referrers: { help: 'Show what holds an object.', ...ofExpression },
    roots: { help: 'Show the shortest chain that keeps an object alive.', ...ofExpression },
    mark: {
      syntax: '[NAME EXPR]',
      help: 'Name an object for later expressions and conditions, or list the marks.',
      takes: ['mark', 'expression'],
    },
    unmark: { syntax: 'NAME', help: 'Remove a mark.', takes: ['mark'], ...anyTime },
    histogram: {
      syntax: '[PATTERN]',
      help: 'Count the objects and bytes of each class, with the change since the last count.',
      takes: ['class'],
      ...anyTime,
    },
    memory: { help: "Show the size and use of the program's heap.", ...anyTime },
    gc: { help: 'Collect garbage in the program.', ...anyTime },
    disablegc: { help: 'Keep an object from being collected.', ...ofExpression },
    enablegc: { help: 'Undo "disablegc".', ...ofExpression },
  },
  Time: {
    profile: {
      syntax: 'SECONDS [FILE]',
      help: 'Sample the running program, write a .cpuprofile, and name the busiest methods.',
      takes: ['number', 'file'],
      ...anyTime,
    },
  },
  'Classes and sources': {
    classes: { ...ofClass, syntax: '[PATTERN]', help: 'List the loaded classes.' },
    class: { help: "Show a class's supertypes and nested classes.", ...ofClass },
    methods: { help: "List a class's methods.", ...ofClass },
    fields: { help: "List a class's fields.", ...ofClass },
    load: { syntax: 'CLASS', help: 'Load and initialize a class.', takes: ['class'] },
    classpath: { help: "Show the program's class path.", ...anyTime },
    list: { syntax: '[LINE|METHOD]', help: 'Show the source.', ...terminal },
    use: {
      syntax: '[PATH]',
      help: 'Show or set the source path.',
      aliases: ['sourcepath'],
      takes: ['file'],
      ...terminal,
      ...anyTime,
    },
  },
  Session: {
    monitor: {
      syntax: '[COMMAND]',
      help: 'Run a command at each stop, or list those.',
      takes: ['command'],
      ...terminal,
    },
    unmonitor: { syntax: 'N', help: 'Remove a monitor.', ...terminal },
    read: { syntax: 'FILE', help: 'Run the commands in a file.', takes: ['file'], ...terminal },
    '!!': { help: 'Repeat the last command. "N COMMAND" runs a command N times.', ...terminal },
    version: { help: 'Show the versions of the debugger and the JVM.', ...anyTime },
    help: { syntax: '[COMMAND]', help: 'List the commands.', aliases: ['?'], takes: ['command'], ...anyTime },
    exit: {
      help: 'End a launched program, or leave an attached one running.',
      aliases: ['quit'],
      ...terminal,
      ...anyTime,
    },
  },
} as const satisfies Record<string, Record<string, CommandEntry>>;

type Sections = typeof SECTIONS;
type NamesWhere<Trait> = {
  [Title in keyof Sections]: {
    [Name in keyof Sections[Title]]: Sections[Title][Name] extends Trait ? Name : never;
  }[keyof Sections[Title]];
}[keyof Sections];
export type CommandName = NamesWhere<unknown>;
export type TerminalCommandName = NamesWhere<typeof terminal>;
export type SharedCommandName = Exclude<CommandName, TerminalCommandName>;

export type Command = CommandEntry & { readonly name: CommandName; readonly section: string };
/** Where a command is typed. */
export type Surface = 'console' | 'terminal';

export const COMMANDS: readonly Command[] = Object.entries(SECTIONS).flatMap(([section, entries]) =>
  Object.entries<CommandEntry>(entries).map(([name, entry]) => ({ ...entry, name: name as CommandName, section })),
);

export function commandsOf(surface: Surface): Command[] {
  return COMMANDS.filter(({ isTerminalOnly }) => surface === 'terminal' || !isTerminalOnly);
}

export function namesOf({ name, aliases = [] }: Command): string[] {
  return [name, ...aliases];
}

export function usageOf(command: Command): string {
  return [namesOf(command).join('|'), command.syntax].filter(Boolean).join(' ');
}

export function firstWord(text: string): [word: string, rest: string] {
  const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(text.trim()) ?? [];
  return [word, rest];
}

/** Like jdb, this ignores case. The colon is optional. */
export function findCommand(word: string): Command | undefined {
  return COMMANDS.find((command) => namesOf(command).includes(word.replace(/^:/, '').toLowerCase()));
}

export function commandNamed(word: string, surface: Surface): Command {
  const command = findCommand(word);
  if (command) return command;
  const colon = surface === 'console' ? ':' : '';
  const typed = word.replace(/^:/, '');
  const close = commandsOf(surface).filter(({ name }) => typed.length > 2 && name.startsWith(typed.slice(0, 4)));
  const hint = close.length > 0 ? ` Did you mean ${close.map(({ name }) => colon + name).join(' or ')}?` : '';
  throw new UserError(`There is no command "${typed}".${hint} Type "${colon}help" for the list.`);
}

/** The error for arguments that do not fit the command. */
export function misuse(name: CommandName): UserError {
  const command = commandNamed(name, 'terminal');
  return new UserError(`Usage: ${usageOf(command)}. ${command.help}`);
}
