import path from 'node:path';
import { parseArguments } from '../../../src/terminal/arguments';
import { ExceptionBreakpoints } from '../../../src/terminal/exceptionBreakpoints';
import { printable } from '../../../src/terminal/screen';
import { table } from '../../support/table';

describe("the terminal's command line", () => {
  const parsed = (line) => {
    const { request, config } = parseArguments(line.split(' ').filter(Boolean));
    return JSON.parse(JSON.stringify({ request, ...config, cwd: undefined }));
  };
  const launch = (config) => ({ request: 'launch', vmArgs: [], args: [], ...config });
  const attach = (config) => ({ request: 'attach', ...config });

  table('names a program', parsed, [
    [`-cp a${path.delimiter}b Main -cp x`, launch({ classPaths: ['a', 'b'], mainClass: 'Main', args: ['-cp', 'x'] })],
    ['-launch -J-Xmx1g app.JAR', launch({ jar: 'app.JAR' })],
    [
      '-Da=1 -ea:a... --add-opens m/p=n -R-server A.java',
      launch({ vmArgs: ['-Da=1', '-ea:a...', '--add-opens=m/p=n', '-server'], mainClass: 'A.java' }),
    ],
    ['', { request: 'help' }],
    ['--version', { request: 'version' }],
  ]);

  table('names a JVM', parsed, [
    ['-attach 5005', attach({ port: '5005', timeout: 3000 })],
    ['-attach [::1]:1', attach({ hostName: '::1', port: '1', timeout: 3000 })],
    ['-listenany', attach({ port: 0, listen: true })],
    ['--pid 7', attach({ processId: '7', timeout: 3000 })],
    [
      '-connect com.sun.jdi.SocketAttach:hostname=h,port=1,timeout=9',
      attach({ hostName: 'h', port: '1', timeout: '9' }),
    ],
    [
      '-connect com.sun.jdi.SocketAttach:hostname=fe80::1%12,port=1',
      attach({ hostName: 'fe80::1%12', port: '1', timeout: 3000 }),
    ],
    ['-connect com.sun.jdi.SocketListen', attach({ port: 0, listen: true })],
  ]);

  table('is refused with the reason', parsed, [
    ['-cp', /-cp needs a value/],
    ['-easy', /-easy is not an option/],
    ['-attach host', /"host" is not an address/],
    ['-attach 1 Main', /Main cannot be started/],
    ['-connect com.sun.jdi.RawCommandLineLaunch', /no connector/],
  ]);
});

describe('catch and ignore', () => {
  async function filtersAfter(script) {
    let sent;
    const exceptions = new ExceptionBreakpoints({ request: async (_, { filterOptions }) => (sent = filterOptions) });
    for (const line of script.split('; ')) await exceptions[line[0] === '+' ? 'add' : 'remove'](line.slice(1));
    return Object.fromEntries(sent.map(({ filterId, condition }) => [filterId, condition]));
  }
  const ALL = 'java.lang.Throwable';
  table('become the conditions of the two filters', filtersAfter, [
    ['+a.*; +a.*', { uncaught: `${ALL},a.*`, caught: 'a.*' }],
    ['+caught E', { uncaught: ALL, caught: 'E' }],
    ['+E; -caught E', { uncaught: `${ALL},E` }],
    ['+caught E; +uncaught E; -E', { uncaught: ALL }],
    [`-uncaught ${ALL}`, {}],
    ['+caught E; -uncaught E', /Not found: uncaught E/],
    ['+a b', /catch/],
  ]);
});

describe("the terminal's screen", () => {
  table('gets no control sequence', printable, [
    ['a\tb\n', 'a\tb\n'],
    ['\x1b[2J\r\x9b\u202e', '\ufffd[2J\ufffd\ufffd\ufffd'],
  ]);
});
