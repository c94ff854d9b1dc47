// code-server is VS Code's own workbench and extension host, served to a browser. Unlike the desktop build, it is on npm.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../support/files';
import { afterSuite } from './afterSuite';
import { newProfile } from './profile';
import { onPath } from './tools';

/** JVM_DEBUG_EDITOR=newest takes VS Code 1.139 in place of 1.90, the oldest that the extension supports. */
const isLater = process.env.JVM_DEBUG_EDITOR === 'newest';
const VERSION = isLater ? '4.139.1' : '4.90.3';
const BASE = path.resolve(process.env.JVM_DEBUG_CODE_SERVER || path.join(ROOT, '.vscode-test', 'code-server'));
const HOME = isLater ? `${BASE}-newest` : BASE;
const PACKAGE = path.join(HOME, 'node_modules', 'code-server');
const VSCODE = path.join(PACKAGE, 'lib', 'vscode');
/** The later code-server needs a later Node. */
const OWN_NODE = path.join(HOME, 'node');
const NODE = isLater ? path.join(OWN_NODE, 'bin', 'node') : process.execPath;

function npm(cwd, ...args) {
  const env = { ...process.env, JOBS: 'max', npm_config_build_from_source: 'true' };
  // conda-forge keeps libuv's headers apart from Node's.
  if (isLater)
    Object.assign(env, {
      PATH: path.dirname(NODE) + path.delimiter + env.PATH,
      npm_config_nodedir: OWN_NODE,
      CPATH: path.join(OWN_NODE, 'include'),
    });
  execFileSync('npm', [...args, '--no-audit', '--no-fund', '--loglevel=error'], { cwd, env, stdio: 'inherit' });
}

function linkRipgrep() {
  const bin = path.join(VSCODE, 'node_modules', '@vscode', 'ripgrep', 'bin');
  rmSync(bin, { recursive: true, force: true });
  mkdirSync(bin);
  symlinkSync(onPath('rg'), path.join(bin, 'rg'));
}

/** The package's own install script downloads binaries from GitHub, so this builds the few that are needed instead. */
function installCodeServer() {
  const lastStep = path.join(VSCODE, 'node_modules.asar');
  if (existsSync(lastStep)) return;
  console.log(`Installing code-server ${VERSION} into ${HOME}. This takes a minute or two, and a C++ compiler.`);
  const install = (cwd, ...names) => npm(cwd, 'install', '--ignore-scripts', '--omit=dev', ...names);
  mkdirSync(HOME, { recursive: true });
  if (isLater && !existsSync(NODE))
    execFileSync(onPath('micromamba'), ['create', '-q', '-y', '-p', OWN_NODE, '-c', 'conda-forge', 'nodejs=24']);
  // Without one, npm would install into the project above.
  if (!existsSync(path.join(HOME, 'package.json'))) writeFileSync(path.join(HOME, 'package.json'), '{}');
  install(HOME, `code-server@${VERSION}`);
  install(VSCODE, '--legacy-peer-deps');
  install(path.join(VSCODE, 'extensions'), '--legacy-peer-deps');
  if (isLater) npm(VSCODE, 'rebuild', '@vscode/spdlog', '@vscode/native-watchdog');
  else {
    npm(HOME, 'rebuild', 'argon2');
    npm(VSCODE, 'rebuild', 'node-pty', '@vscode/spdlog', 'native-watchdog');
    linkRipgrep();
  }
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
