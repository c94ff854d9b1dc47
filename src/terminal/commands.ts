// jdb's basic commands, with its syntax.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { SourceFile } from '../sources/sourceFile';
import { UserError } from '../util/errors';
import type { Debugger } from './debugger';

interface Command {
  readonly usage: string;
  readonly help: string;
  run(session: Debugger, argument: string): Promise<void> | void;
}

const LISTED_BEFORE = 4;
const LISTED_AFTER = 5;

async function evaluate(session: Debugger, expression: string): Promise<Dap.EvaluateResponse['body']> {
  if (!expression) throw new UserError('Give an expression, as in: print total + 1');
  const result = await session.connection.request<Dap.EvaluateResponse>('evaluate', {
    expression,
    frameId: (await session.frame()).id,
    context: 'repl',
  });
  session.print(` ${expression} = ${result.result || '<void value>'}`);
  return result;
}

async function printChildren(
  session: Debugger,
  variablesReference: number | undefined,
  indent: string,
): Promise<number> {
  const { variables } = await session.connection.request<Dap.VariablesResponse>('variables', { variablesReference });
  const shown = variables.filter(({ value }) => value !== '');
  for (const { name, value } of shown) session.print(`${indent}${name} = ${value}`);
  return shown.length;
}

async function moveFrames(session: Debugger, by: number): Promise<void> {
  const frames = await session.frames();
  if (!frames[session.depth + by]) throw new UserError('End of stack.');
  session.depth += by;
}

const print: Command = {
  usage: 'print EXPRESSION',
  help: 'evaluate Java',
  run: async (session, argument) => void (await evaluate(session, argument)),
};

export const COMMANDS: Readonly<Record<string, Command>> = {
  run: { usage: 'run', help: 'start the program', run: (session) => session.start() },
  stop: {
    usage: 'stop at CLASS:LINE | stop in CLASS.METHOD',
    help: 'set a breakpoint',
    run(session, argument) {
      if (!argument) return session.breakpoints.list();
      const place = /^(?:at\s+(?=.+:\d+$)|in\s+)(.+)$/.exec(argument)?.[1];
      if (!place) throw new UserError('Write: stop at CLASS:LINE, or stop in CLASS.METHOD');
      return session.breakpoints.add(place);
    },
  },
  clear: {
    usage: 'clear [BREAKPOINT]',
    help: 'remove a breakpoint, or list them',
    run: ({ breakpoints }, argument) => (argument ? breakpoints.remove(argument) : breakpoints.list()),
  },
  cont: { usage: 'cont', help: 'continue', run: (session) => session.resume('continue') },
  next: { usage: 'next', help: 'step over the line', run: (session) => session.resume('next') },
  step: {
    usage: 'step [up]',
    help: 'step into a call, or out of this method',
    run: (session, argument) => session.resume(argument === 'up' ? 'stepOut' : 'stepIn'),
  },
  where: {
    usage: 'where',
    help: 'show the stack',
    async run(session) {
      const lines = (await session.frames()).map(
        ({ name, source, line }, depth) => `  [${depth + 1}] ${name}${source ? ` (${source.name}:${line})` : ''}`,
      );
      session.print(lines.slice(session.depth).join('\n'));
    },
  },
  up: {
    usage: 'up [N]',
    help: "move to the caller's frame",
    run: (session, argument) => moveFrames(session, Number(argument || 1)),
  },
  down: {
    usage: 'down [N]',
    help: 'move back',
    run: (session, argument) => moveFrames(session, -Number(argument || 1)),
  },
  list: {
    usage: 'list [LINE]',
    help: 'show the source',
    async run(session, argument) {
      const { source, line, name } = await session.frame();
      if (!source?.path) throw new UserError(`The source of ${name} was not found. Give its folder with -sourcepath.`);
      const { lines } = await SourceFile.read(source.path);
      const middle = argument ? Number(argument) : line;
      if (!(middle >= 1 && middle <= lines.length)) throw new UserError(`Give a line from 1 to ${lines.length}.`);
      const numbered = lines.map((text, index) => `${index + 1} ${index + 1 === line ? '=>' : '  '} ${text}`);
      session.print(numbered.slice(Math.max(0, middle - 1 - LISTED_BEFORE), middle + LISTED_AFTER).join('\n'));
    },
  },
  locals: {
    usage: 'locals',
    help: 'show the variables',
    async run(session) {
      const { scopes } = await session.connection.request<Dap.ScopesResponse>('scopes', {
        frameId: (await session.frame()).id,
      });
      if ((await printChildren(session, scopes[0]?.variablesReference, '')) === 0) session.print('No local variables');
    },
  },
  print,
  eval: { ...print, usage: 'eval EXPRESSION' },
  set: { ...print, usage: 'set VARIABLE = EXPRESSION', help: 'assign' },
  dump: {
    usage: 'dump EXPRESSION',
    help: "show an object's fields or elements",
    async run(session, argument) {
      const { variablesReference } = await evaluate(session, argument);
      if (variablesReference) await printChildren(session, variablesReference, '    ');
    },
  },
  threads: {
    usage: 'threads',
    help: 'list the threads',
    async run(session) {
      for (const { id, name } of (await session.connection.request<Dap.ThreadsResponse>('threads')).threads)
        session.print(`  ${id}  ${name}`);
    },
  },
  thread: {
    usage: 'thread N',
    help: 'switch to another stopped thread',
    run: (session, argument) => session.select(Number(argument)),
  },
  help: {
    usage: 'help',
    help: 'show this list',
    run: (session) =>
      session.print(
        [
          ...Object.values(COMMANDS),
          { usage: 'quit', help: 'end a launched program, or leave an attached one running' },
        ]
          .map(({ usage, help }) => `${usage.padEnd(44)}${help}`)
          .join('\n'),
      ),
  },
};
