// code-server is VS Code's own workbench and extension host, served to a browser. Unlike the desktop build, it is on npm.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../support/files';
import { afterSuite } from './afterSuite';
import { newProfile } from './profile';
import { onPath } from './tools';

/** VS Code 1.90, the oldest that the extension supports. */
const VERSION = '4.90.3';
const HOME = path.resolve(process.env.JVM_DEBUG_CODE_SERVER || path.join(ROOT, '.vscode-test', 'code-server'));
const PACKAGE = path.join(HOME, 'node_modules', 'code-server');
const VSCODE = path.join(PACKAGE, 'lib', 'vscode');
/** A later code-server needs a later Node, which may be linked beside it. */
const NODE = existsSync(path.join(HOME, 'node')) ? path.join(HOME, 'node') : process.execPath;

/** The package's own install script downloads binaries from GitHub, so this builds the few that are needed instead. */
function installCodeServer() {
  const lastStep = path.join(VSCODE, 'node_modules.asar');
  if (existsSync(lastStep)) return;
  console.log(`Installing code-server ${VERSION} into ${HOME}. This takes a minute or two, and a C++ compiler.`);
  const ripgrep = onPath('rg');
  const env = { ...process.env, JOBS: 'max', npm_config_build_from_source: 'true' };
  const npm = (cwd, ...args) =>
    execFileSync('npm', [...args, '--no-audit', '--no-fund', '--loglevel=error'], { cwd, env, stdio: 'inherit' });
  const install = (cwd, ...names) => npm(cwd, 'install', '--ignore-scripts', '--omit=dev', ...names);
  mkdirSync(HOME, { recursive: true });
  // Without one, npm would install into the project above.
  if (!existsSync(path.join(HOME, 'package.json'))) writeFileSync(path.join(HOME, 'package.json'), '{}');
  install(HOME, `code-server@${VERSION}`);
  npm(HOME, 'rebuild', 'argon2');
  install(VSCODE, '--legacy-peer-deps');
  npm(VSCODE, 'rebuild', 'node-pty', '@vscode/spdlog', 'native-watchdog');
  install(path.join(VSCODE, 'extensions'), '--legacy-peer-deps');
  const bin = path.join(VSCODE, 'node_modules', '@vscode', 'ripgrep', 'bin');
  rmSync(bin, { recursive: true, force: true });
  mkdirSync(bin);
  symlinkSync(ripgrep, path.join(bin, 'rg'));
  symlinkSync('node_modules', lastStep);
}

/** Serves a new profile on loopback until the suite ends, and gives its address and the profile. */
export async function startCodeServer({ vsix, env: extra } = {}) {
  installCodeServer();
  const profile = newProfile();
  const env = { ...process.env, ...profile.env, ...extra, EXTENSIONS_GALLERY: '{}' };
  const command = [path.join(PACKAGE, 'out', 'node', 'entry.js'), ...profile.args];
  if (vsix) execFileSync(NODE, [...command, '--install-extension', vsix], { env, stdio: 'pipe' });
  const off = ['telemetry', 'update-check', 'getting-started-override', 'proxy'];
  const isLater = JSON.parse(readFileSync(path.join(PACKAGE, 'package.json'), 'utf8')).version !== VERSION;
  // Later versions run an extension's tests only with this.
  if (isLater && !vsix) command.push('--vscode-option', 'enable-smoke-test-driver');
  const server = spawn(
    NODE,
    [...command, '--bind-addr', '127.0.0.1:0', '--auth', 'none', ...off.map((name) => `--disable-${name}`)],
    // A process group of its own, so that its extension host and terminal host end with it.
    { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] },
  );
  const closed = once(server, 'close');
  const kill = () => server.exitCode === null && !server.signalCode && process.kill(-server.pid, 'SIGKILL');
  process.once('exit', kill);
  afterSuite(() => {
    process.off('exit', kill);
    kill();
    return closed;
  });
  let log = '';
  return new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (text) => {
        const url = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec((log += text))?.[1];
        if (url) resolve({ url, profile, isLater });
      });
    }
    closed.then(() => reject(new Error(`code-server ended:\n${log}`)));
  });
}

if (require.main === module) installCodeServer();
