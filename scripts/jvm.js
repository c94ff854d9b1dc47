// Builds jvm/ with Maven, once for each state of its sources. Every test script builds first, and some run at once.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const JVM = path.join(__dirname, '..', 'jvm');
const TARGET = path.join(JVM, 'target');
const INPUT = /^(.*pom\.xml|\.mvn\/.*|[^/]+\/src\/main\/.*)$/;
const isWindows = process.platform === 'win32';

function hashOfSources() {
  const hash = createHash('sha256').update(fs.readFileSync(__filename));
  // Another build's files come and go in target/, so it is not even listed.
  const under = (name) =>
    fs.statSync(path.join(JVM, name)).isDirectory()
      ? fs.readdirSync(path.join(JVM, name)).flatMap((each) => under(`${name}/${each}`))
      : [name];
  const names = fs.readdirSync(JVM).flatMap((name) => (name === 'target' ? [] : under(name)));
  for (const name of names.filter((each) => INPUT.test(each)).sort())
    hash.update(`\0${name}\0`).update(fs.readFileSync(path.join(JVM, name)));
  return hash.digest('hex').slice(0, 16);
}

function missingTools() {
  const { JAVA_HOME, PATH = '' } = process.env;
  // It is run, since macOS has a javac even where it has no JDK.
  const hasJdk = spawnSync(JAVA_HOME ? path.join(JAVA_HOME, 'bin', 'javac') : 'javac', ['-version']).status === 0;
  const hasMaven = PATH.split(path.delimiter).some((folder) => fs.existsSync(path.join(folder, 'mvn')));
  const noJdk = JAVA_HOME ? `JAVA_HOME is ${JAVA_HOME}, which has no bin/javac` : 'there is no javac on the PATH';
  return [
    hasJdk ? [] : `The build needs a JDK, but ${noJdk}. Install JDK 17 or later, and set JAVA_HOME to it.`,
    hasMaven ? [] : 'The build needs Maven, but there is no mvn on the PATH. Install Maven 3.8 or later.',
  ].flat();
}

/** Gives what went wrong, if anything did. The folder appears whole or not at all. */
function buildInto(folder) {
  const missing = missingTools();
  if (missing.length > 0) return missing.join('\n');
  console.error('Building jvm/ with Maven.');
  fs.mkdirSync(TARGET, { recursive: true });
  const work = fs.mkdtempSync(path.join(TARGET, 'work-'));
  const shipped = path.join(work, 'shipped');
  try {
    const args = ['-q', '-Dmaven.test.skip', `-Djvmdebug.work=${work}`, `-Djvmdebug.shipped=${shipped}`, 'package'];
    // On Windows `mvn` is a batch file, which only a shell can run.
    const options = { cwd: JVM, shell: isWindows, stdio: ['ignore', 2, 2] };
    if (spawnSync('mvn', isWindows ? args.map((arg) => `"${arg}"`) : args, options).status !== 0)
      return 'Maven could not build jvm/. Its errors are above.';
    fs.renameSync(shipped, folder);
  } catch (error) {
    // Another build of the same sources may have finished first.
    if (!fs.existsSync(folder)) throw error;
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
  }
  return undefined;
}

/** The paths of the files to ship, by name. Ends the process if they cannot be built. */
exports.builtJvmFiles = () => {
  const folder = path.join(TARGET, `shipped-${hashOfSources()}`);
  const problem = fs.existsSync(folder) ? undefined : buildInto(folder);
  if (problem) {
    console.error(problem);
    process.exit(1);
  }
  return Object.fromEntries(fs.readdirSync(folder).map((name) => [name, path.join(folder, name)]));
};
