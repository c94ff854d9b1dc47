import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../support/files';
import { JDKS } from '../../support/jdks';
import { QUICK_START } from '../../support/session';

const [jdk] = JDKS;
const CACHE = path.join(ROOT, '.test-cache', 'languages');
export const KOTLIN_VERSION = '2.2.21';

/** The jars of some `group:artifact:version`s and of all that they need, fetched with Maven. */
export function jarsOf(...coordinates) {
  const work = path.join(CACHE, createHash('sha1').update(coordinates.join()).digest('hex'));
  const list = path.join(work, 'path');
  if (!existsSync(list)) {
    mkdirSync(work, { recursive: true });
    const ids = (each) =>
      ['groupId', 'artifactId', 'version'].map((tag, at) => `<${tag}>${each.split(':')[at]}</${tag}>`).join('');
    const dependencies = coordinates.map((each) => `<dependency>${ids(each)}</dependency>`).join('');
    writeFileSync(
      path.join(work, 'pom.xml'),
      `<project><modelVersion>4.0.0</modelVersion>${ids('test:jars:1')}<dependencies>${dependencies}</dependencies></project>`,
    );
    execFileSync('mvn', ['-B', '-q', 'dependency:build-classpath', '-Dmdep.outputFile=path'], { cwd: work });
  }
  return readFileSync(list, 'utf8').split(path.delimiter);
}

/** Runs a compiler on a folder, unless its files are as they were last time, and gives the program's configuration. */
function compiled(cwd, compiler, libraries, argumentsFor) {
  const hash = createHash('sha1').update([...compiler, ...libraries, ...argumentsFor('')].join());
  for (const file of readdirSync(cwd, { recursive: true, withFileTypes: true }))
    if (file.isFile()) hash.update(file.name).update(readFileSync(path.join(file.parentPath, file.name)));
  const classes = path.join(CACHE, hash.digest('hex'));
  if (!existsSync(classes)) {
    const partial = `${classes}.${process.pid}`;
    const options = [...QUICK_START, '-cp', compiler.join(path.delimiter)];
    try {
      execFileSync(jdk.java, [...options, ...argumentsFor(partial)], { cwd, stdio: 'pipe' });
      renameSync(partial, classes);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
  }
  return { cwd, classPaths: [classes, ...libraries], javaExec: jdk.java, vmArgs: QUICK_START };
}

/** `folder` is absolute, or one of test/fixtures. The program has the standard library and kotlinx.coroutines. */
export function kotlinProgram(folder, options = []) {
  const libraries = jarsOf(
    `org.jetbrains.kotlin:kotlin-stdlib:${KOTLIN_VERSION}`,
    'org.jetbrains.kotlinx:kotlinx-coroutines-core-jvm:1.10.2',
  );
  const compiler = jarsOf(`org.jetbrains.kotlin:kotlin-compiler-embeddable:${KOTLIN_VERSION}`);
  const cwd = path.resolve(ROOT, 'test', 'fixtures', folder);
  return compiled(cwd, compiler, libraries, (classes) => [
    ...['org.jetbrains.kotlin.cli.jvm.K2JVMCompiler', '-no-stdlib', '-no-reflect', '-nowarn', ...options],
    ...['-cp', libraries.join(path.delimiter), '-d', classes, cwd],
  ]);
}

export function groovyProgram(folder, script) {
  const groovy = jarsOf('org.apache.groovy:groovy:5.1.3');
  return compiled(path.join(ROOT, 'test', 'fixtures', folder), groovy, groovy, (classes) => [
    ...['org.codehaus.groovy.tools.FileSystemCompiler', '-d', classes, script],
  ]);
}
