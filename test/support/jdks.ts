import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { backported } from './backport';
import { ROOT } from './files';

/** The fixtures use records. An older JDK is used only when it is named. */
const OLDEST = 17;
const LIST_JDKS = `require('jdk-utils').findRuntimes({ checkJavac: true, withVersion: true }).then((all) => console.log(JSON.stringify(all)))`;

/** One JDK for each installed release. JVM_DEBUG_TEST_JDKS, such as "17,25", names the releases that must be used. */
function findJdks() {
  // Mocha needs the list before it can name the suites, and the search is asynchronous.
  const installed = JSON.parse(
    execFileSync(process.execPath, ['-e', LIST_JDKS], { cwd: ROOT, encoding: 'utf8' }),
  ).filter((each) => each.hasJavac);
  const wanted =
    process.env.JVM_DEBUG_TEST_JDKS?.split(',').map(Number) ??
    installed.map((each) => each.version?.major).filter((version) => version >= OLDEST);
  if (wanted.length === 0)
    throw new Error(`The scenarios need a JDK ${OLDEST} or newer. Install one, or set JAVA_HOME.`);
  return [...new Set(wanted)]
    .sort((a, b) => a - b)
    .map((version) => {
      const home = installed.find((each) => each.version?.major === version)?.homedir;
      if (!home) throw new Error(`JDK ${version} is not installed.`);
      const tool = (name) => path.join(home, 'bin', name);
      return { version, home, java: tool('java'), tool };
    });
}

const ALL = findJdks();
/** Those that take any program of the tests. */
export const JDKS = ALL.filter(({ version }) => version >= OLDEST);
export const NEWEST = JDKS.at(-1);

/** A suite for each named JDK from release `since` on. If none is named, the oldest installed one that fits is enough. */
export function onEachJdk(title, suite, since = 8) {
  const fitting = ALL.filter(({ version }) => version >= since);
  for (const jdk of process.env.JVM_DEBUG_TEST_JDKS ? fitting : fitting.slice(0, 1))
    describe(`${title} (JDK ${jdk.version})`, () => suite(jdk));
}

export function javac(jdk, output, ...args) {
  mkdirSync(output, { recursive: true });
  execFileSync(
    jdk.tool('javac'),
    ['-J-XX:TieredStopAtLevel=1', '-encoding', 'UTF-8', '-nowarn', '-d', output, ...args],
    { stdio: 'pipe' },
  );
  return output;
}

/** Programs that need a newer JDK are in a folder named after its release. */
export function fixtureFolders(jdk) {
  const base = path.join(ROOT, 'test', 'fixtures');
  if (jdk.version < OLDEST) return [backported(path.join(base, `java${OLDEST}`), jdk.version)];
  return readdirSync(base)
    .filter((name) => /^java\d+$/.test(name) && Number(name.slice(4)) <= jdk.version)
    .map((name) => path.join(base, name));
}

export function fixtureSource(jdk, className) {
  return fixtureFolders(jdk)
    .map((folder) => path.join(folder, `${className.replaceAll('.', '/')}.java`))
    .find(existsSync);
}

/** The fixtures' classes, compiled once for each state of their sources. */
export function fixtureClasses(jdk) {
  const sources = fixtureFolders(jdk).flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith('.java'))
      .map((name) => path.join(folder, name)),
  );
  const hash = createHash('sha1')
    .update(sources.map((file) => file + readFileSync(file)).join() + jdk.home)
    .digest('hex');
  const classes = path.join(ROOT, '.test-cache', `fixtures-${hash}`);
  if (existsSync(classes)) return classes;
  mkdirSync(path.dirname(classes), { recursive: true });
  const draft = javac(jdk, mkdtempSync(`${classes}-`), '-g', ...sources);
  try {
    renameSync(draft, classes);
  } catch {
    // A parallel worker was quicker.
    rmSync(draft, { recursive: true });
  }
  return classes;
}
