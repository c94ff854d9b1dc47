// What is shipped works away from this checkout and its node_modules.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { contributes, icon, name, version } from '../../package.json';
import { Agent } from '../support/agent';
import { folderWith, lineOf, ROOT } from '../support/files';
import { NEWEST } from '../support/jdks';

const HELLO = `public class Hello {
  public static void main(String[] args) {
    int answer = 6 * 7;
    Runnable tell = () -> System.out.println("told " + answer);
    tell.run(); // @tell
  }
}`;

function run(cwd, command, args, options = {}) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', timeout: 580_000, ...options });
}

/** An environment in which these programs, and no others, can be found. */
function withOnly(...programs) {
  const folder = folderWith();
  for (const program of programs) symlinkSync(program, path.join(folder, path.basename(program)));
  return { ...process.env, PATH: folder, JAVA_HOME: undefined, npm_config_update_notifier: 'false' };
}

function whereIs(name) {
  return run(ROOT, 'sh', ['-c', `command -v ${name}`]).trim();
}

function debugWith(cli) {
  const folder = folderWith({ 'Hello.java': HELLO });
  const line = lineOf(path.join(folder, 'Hello.java'), 'tell');
  // The lambda runs in classes that come from jvm/.
  const lambda = 'java.util.stream.IntStream.of(1, 2).map(n -> n * answer).sum()';
  const output = run(folder, cli, ['Hello'], {
    input: `stop at Hello:${line}\nrun\nprint answer * 100\nprint ${lambda}\ncont\n`,
    env: { ...withOnly(process.execPath, NEWEST.java), XDG_CACHE_HOME: folderWith() },
  });
  assert.match(output, /4200.*126.*told 42/s);
}

function installAndDebug(source, env = process.env) {
  const home = folderWith({ 'package.json': '{}' });
  run(home, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source], { env });
  const installed = readdirSync(path.join(home, 'node_modules')).filter((each) => !each.startsWith('.'));
  assert.deepEqual(installed, [name], 'the bundle needs no other package');
  const shipped = readdirSync(path.join(home, 'node_modules', name, 'dist'));
  for (const file of [
    'agent.jar',
    'async.jar',
    'async-manifest.jar',
    'history.jar',
    'compiler.jar',
    'test-runner.jar',
    'maven-spy.jar',
    'terminal.jar',
    'jvm-debug.gradle',
  ])
    assert.ok(shipped.includes(file), file);
  debugWith(path.join(home, 'node_modules', '.bin', 'jvm-debug'));
}

describe('the set-up of a fresh clone', () => {
  function freshClone() {
    const clone = folderWith();
    run(ROOT, 'git', ['checkout-index', '--all', `--prefix=${clone}/`]);
    return clone;
  }

  /** What `npm ci` does once the packages are there. */
  function complaintWith(...programs) {
    const clone = freshClone();
    symlinkSync(path.join(ROOT, 'node_modules'), path.join(clone, 'node_modules'));
    const env = withOnly(process.execPath, whereIs('npm'), whereIs('sh'), ...programs);
    const { status, stderr } = spawnSync('npm', ['run', 'prepare'], { cwd: clone, encoding: 'utf8', env });
    assert.equal(status, 1);
    return stderr.trim();
  }

  it('is all done by `npm ci && npm start`, which debugs the example', () => {
    const clone = freshClone();
    run(clone, 'npm', ['ci', '--no-audit', '--no-fund', '--prefer-offline']);
    const env = { ...process.env, DISPLAY: undefined, WAYLAND_DISPLAY: undefined, XDG_CACHE_HOME: folderWith() };
    assert.match(run(clone, 'npm', ['start'], { env }), /Breakpoint hit.*mapToInt.* = 3580.*The application exited/s);
  }).timeout(600_000);

  it('says to install a JDK where there is only a runtime', () => {
    assert.match(complaintWith(NEWEST.java, whereIs('mvn')), /^The build needs a JDK.* Install JDK 17.*$/);
  });

  it('says to install Maven', () => {
    assert.match(complaintWith(NEWEST.tool('javac')), /^The build needs Maven.* Install Maven 3.*$/);
  });

  it('names both at once', () => {
    assert.match(complaintWith(), /Install JDK.*\n.*Install Maven/);
  });
});

describe('the npm package', function () {
  this.timeout(600_000);

  it('debugs a program when installed from `npm pack`, with only Node and a JDK', () => {
    const folder = folderWith();
    run(ROOT, 'npm', ['pack', '--pack-destination', folder]);
    installAndDebug(path.join(folder, `${name}-${version}.tgz`), withOnly(process.execPath, whereIs('npm')));
  });

  it('debugs a program when installed from a git URL, which builds the last commit', () => {
    installAndDebug(`git+${pathToFileURL(ROOT)}#${run(ROOT, 'git', ['rev-parse', 'HEAD']).trim()}`);
  });
});

describe('the repository', () => {
  it('holds no built file', () => {
    assert.doesNotMatch(run(ROOT, 'git', ['ls-files']), /\.(class|jar|wasm|vsix|tgz)$|^dist\/|\/target\/classes\//m);
  });

  it('ties no package to one registry', () => {
    assert.doesNotMatch(readFileSync(path.join(ROOT, 'package-lock.json'), 'utf8'), /"resolved":/);
  });
});

describe('the .vsix', () => {
  const VSIX = path.join(ROOT, `${name}-${version}.vsix`);
  const read = () => unzipSync(readFileSync(VSIX));

  it('holds the bundle, the documents and what the manifest names, and nothing else', () => {
    const names = Object.keys(read()).flatMap((entry) => /^extension\/(.*)/.exec(entry)?.[1] ?? []);
    const bundle = readdirSync(path.join(ROOT, 'dist')).filter((file) => !file.endsWith('.map'));
    const documents = ['LICENSE.txt', 'changelog.md', 'readme.md'];
    const named = [
      icon,
      ...contributes.grammars.map((grammar) => path.posix.normalize(grammar.path)),
      ...contributes.walkthroughs.flatMap(({ steps }) => steps.map(({ media }) => media.markdown)),
    ];
    const sample = ['Main', 'Order'].map((type) => `examples/shop/src/shop/${type}.java`);
    assert.deepEqual(
      names.filter((entry) => !/^docs\/.*\.md$/.test(entry)).sort(),
      [...bundle.map((file) => `dist/${file}`), ...documents, ...named, ...sample, 'package.json'].sort(),
    );
  });

  it('debugs a program, with only Node and a JDK', () => {
    const cli = path.join(folderWith(read()), 'extension', 'dist', 'cli.js');
    chmodSync(cli, 0o755);
    debugWith(cli);
  });

  it("serves an agent's tools", async () => {
    const cli = path.join(folderWith(read()), 'extension', 'dist', 'cli.js');
    const agent = await Agent.open(folderWith({ 'Hello.java': HELLO }), { cli });
    assert.match(await agent.call('launch', { breakpoints: [agent.at('Hello.java', 'tell')] }), /answer = 42/);
  });

  it('has only classes that Java 8 can load', () => {
    const jars = Object.entries(read()).filter(([entry]) => entry.endsWith('.jar'));
    const classes = jars.flatMap(([, jar]) =>
      Object.values(unzipSync(jar, { filter: (entry) => entry.name.endsWith('.class') })),
    );
    assert.equal(Math.max(...classes.map((bytes) => Buffer.from(bytes).readUInt16BE(6))), 52);
  });

  it('is under 3.5 MB', () => {
    assert.ok(statSync(VSIX).size < 3.5e6);
  });

  it('has the licence of each package that is bundled or copied, at its installed version', () => {
    const files = read();
    const textOf = (entry) => Buffer.from(files[entry]).toString();
    // These are copied as they are, and the source maps name the rest.
    const packages = new Set(['@run-slicer/vf', 'tree-sitter-java', 'web-tree-sitter']);
    for (const map of readdirSync(path.join(ROOT, 'dist')).filter((file) => file.endsWith('.map'))) {
      for (const source of JSON.parse(readFileSync(path.join(ROOT, 'dist', map), 'utf8')).sources)
        packages.add(/.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(source)?.[1]);
    }
    packages.delete(undefined);
    const notices = textOf('extension/dist/THIRD-PARTY-NOTICES.txt');
    const [, ...parts] = notices.split(/^={80}\n(\S+ \S+).*\n={80}$/m);
    const [, asmVersion] = /<asm.version>(.*)</.exec(readFileSync(path.join(ROOT, 'jvm', 'pom.xml'), 'utf8'));
    const versionOf = (each) => JSON.parse(readFileSync(path.join(ROOT, 'node_modules', each, 'package.json'))).version;
    assert.deepEqual(
      parts.filter((_, at) => at % 2 === 0).sort(),
      [...[...packages].map((each) => `${each} ${versionOf(each)}`), `org.ow2.asm ${asmVersion}`].sort(),
    );
    for (const text of parts.filter((_, at) => at % 2 === 1)) assert.match(text, /Copyright/);
    assert.match(notices, /Apache License\s+Version 2.0/);
  });

  it('does not name the folder in which it was built', () => {
    const leaking = Object.entries(read()).filter(([, bytes]) => Buffer.from(bytes).includes(ROOT + path.sep));
    assert.deepEqual(
      leaking.map(([entry]) => entry),
      [],
    );
  });
});
