// What is shipped works away from this checkout and its node_modules.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { contributes, icon, name, version } from '../../package.json';
import { folderWith, lineOf, ROOT } from '../support/files';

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

function installAndDebug(source) {
  const home = folderWith({ 'package.json': '{}', 'hello/Hello.java': HELLO });
  run(home, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source]);
  const installed = readdirSync(path.join(home, 'node_modules')).filter((each) => !each.startsWith('.'));
  assert.deepEqual(installed, [name], 'the bundle needs no other package');

  const line = lineOf(path.join(home, 'hello', 'Hello.java'), 'tell');
  const output = run(path.join(home, 'hello'), path.join(home, 'node_modules', '.bin', 'jvm-debug'), ['Hello'], {
    input: `stop at Hello:${line}\nrun\nprint answer * 100\ncont\n`,
    env: { ...process.env, XDG_CACHE_HOME: home },
  });
  assert.match(output, /4200.*told 42/s);
}

describe('the npm package', function () {
  this.timeout(600_000);

  it('debugs a program when installed from `npm pack`', () => {
    const folder = folderWith();
    run(ROOT, 'npm', ['pack', '--pack-destination', folder]);
    installAndDebug(path.join(folder, `${name}-${version}.tgz`));
  });

  it('debugs a program when installed from a git URL, which builds the last commit', () => {
    installAndDebug(`git+${pathToFileURL(ROOT)}#${run(ROOT, 'git', ['rev-parse', 'HEAD']).trim()}`);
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

  it('is under 2 MB', () => {
    assert.ok(statSync(VSIX).size < 2e6);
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
    const versionOf = (each) => JSON.parse(readFileSync(path.join(ROOT, 'node_modules', each, 'package.json'))).version;
    assert.deepEqual(
      parts.filter((_, at) => at % 2 === 0).sort(),
      [...packages].map((each) => `${each} ${versionOf(each)}`).sort(),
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
