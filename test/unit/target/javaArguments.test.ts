import path from 'node:path';
import { javaArguments } from '../../../src/target/javaArguments';
import { adviceWithoutAgent } from '../../../src/target/local/agentOptions';
import { table } from '../../support/table';

describe('the arguments for java', () => {
  const CONFIG = { vmArgs: [], args: [], encoding: 'E', console: 'integratedTerminal', shortenCommandLine: 'auto' };
  const PLAN = {
    jdk: { version: 17 },
    entry: { kind: 'class', className: 'Main' },
    classPath: [],
    modulePath: [],
    vmArgs: [],
  };
  const lineOf = async ({ config, plan, ...options }) =>
    (await javaArguments({ ...CONFIG, ...config }, { ...PLAN, ...plan }, { ...options, scratch: async () => '' })).join(
      ' ',
    );
  const captured = { console: 'internalConsole' };
  const agent = '-agentlib:jdwp=transport=dt_socket,server=n,suspend=y,address=127.0.0.1:9';

  table("have one agent, and the user's options after the others", lineOf, [
    [
      { port: 9, config: { vmArgs: ['-Xrunjdwp:a', '-ea'], args: ['x'] }, plan: { vmArgs: ['-da'] } },
      `${agent} -Dfile.encoding=E -da -ea Main x`,
    ],
    [{ config: { vmArgs: ['-Xrunjdwp:a'] } }, '-Dfile.encoding=E -Xrunjdwp:a Main'],
  ]);

  table('put replaced code first', lineOf, [
    [{ overlay: 'o', plan: { classPath: ['a'] } }, `-Dfile.encoding=E -cp o${path.delimiter}a Main`],
    [
      { overlay: 'o', plan: { modulePath: ['a'], entry: { ...PLAN.entry, module: 'm' } } },
      '-Dfile.encoding=E --patch-module m=o --module-path a -m m/Main',
    ],
  ]);

  table('suit the release', lineOf, [
    [{ config: captured }, '-Dfile.encoding=E -Dsun.stdout.encoding=E -Dsun.stderr.encoding=E Main'],
    [
      { config: captured, plan: { jdk: { version: 19 } } },
      '-Dfile.encoding=E -Dstdout.encoding=E -Dstderr.encoding=E Main',
    ],
    [{ config: { shortenCommandLine: 'argfile' }, plan: { jdk: { version: 8 } } }, /Java 8 cannot read an argfile/],
  ]);
});

describe('the advice for a JVM with no agent', () => {
  table(
    'offers onjcmd where there is one',
    (version) => /With onjcmd|no longer/.exec(adviceWithoutAgent({ pid: 1, version }))?.[0],
    [
      [undefined, undefined],
      ['1.8.0_402', undefined],
      ['12', 'With onjcmd'],
      ['23.0.1', 'With onjcmd'],
      ['24-ea', 'no longer'],
    ],
  );
});
