// `npm start`: debugs examples/shop, in VS Code if it can be shown, and otherwise in this terminal.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';

const root = path.resolve(path.dirname(process.argv[1]), '..');
const example = path.join(root, 'examples', 'shop');
const main = path.join(example, 'src', 'shop', 'Main.java');
const line =
  readFileSync(main, 'utf8')
    .split('\n')
    .findIndex((text) => text.includes('order.total()')) + 1;

const isWindows = process.platform === 'win32';
const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
// On Windows `code` is a batch file, which only a shell can run.
const code = (...args) =>
  spawnSync('code', isWindows ? args.map((arg) => `"${arg}"`) : args, { shell: isWindows }).status === 0;

if (
  hasDisplay &&
  code('--version') &&
  code(`--extensionDevelopmentPath=${root}`, example, '--goto', `${main}:${line}`)
) {
  console.log('VS Code is opening examples/shop. Press F9 to set a breakpoint on the line with the cursor, then F5.');
} else {
  const tour = [
    `stop at shop.Main:${line}`,
    'run',
    'list',
    'locals',
    'step',
    'where',
    'step up',
    'next',
    'print cents * 2',
    'print orders.stream().mapToInt(o -> o.total()).sum()',
    `clear shop.Main:${line}`,
    'cont',
  ];
  const isTyped = process.stdin.isTTY && process.stdout.isTTY;
  console.log(
    isTyped
      ? `Debugging examples/shop. Try these, or "help":\n${tour.map((command) => `  ${command}`).join('\n')}\n`
      : 'A tour of the terminal debugger, on examples/shop:\n',
  );
  const options = isTyped
    ? { stdio: 'inherit' }
    : { input: `${tour.join('\n')}\n`, stdio: ['pipe', 'inherit', 'inherit'] };
  process.exitCode =
    spawnSync(process.execPath, [path.join(root, 'dist', 'cli.js'), 'shop.Main'], { cwd: example, ...options })
      .status ?? 1;
}
