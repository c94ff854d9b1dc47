// The fixtures for a JDK before 17: the same programs on the same lines, in Java that its own javac takes.
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { ROOT } from './files';

const RECORD = /record (\w+)(<.*?>)?\((.*?)\)( implements \w+)? \{(\s*\1 \{)?/g;

function asClass(text, name, formals = '', components, implemented = '', compactConstructor = '', at, source) {
  const fields = components.split(', ').map((each) => ({ declared: each, name: each.split(' ').at(-1) }));
  const members = fields.map((each) => `final ${each.declared}; public ${each.declared}() { return ${each.name}; }`);
  const printed = fields.map((each) => `${each.name}=" + ${each.name} + "`).join(', ');
  const constructor = `${name}(${components}) { ${fields.map((each) => `this.${each.name} = ${each.name};`).join(' ')}`;
  const isMember = source.slice(0, at).endsWith(/\n +/.exec(source)[0]);
  return (
    `${isMember ? 'static ' : ''}final class ${name}${formals}${implemented} { ${members.join(' ')} ` +
    `public String toString() { return "${name}[${printed}]"; } ` +
    (compactConstructor ? compactConstructor.replace(/\S.*/, constructor) : `${constructor} }`)
  );
}

const SINCE_17 = [
  [RECORD, asClass],
  [/sealed (interface \w+) permits .*\{/g, '$1 {'],
];
const SINCE_11 = [
  [/(?:java\.util\.)?\b(List|Set|Map)\.of\(/g, (_, kind) => `old.Lacking.${kind.toLowerCase()}Of(`],
  [/("[^"]*")\.repeat\(([\d_]+)\)/g, 'String.join("", java.util.Collections.nCopies($2, $1))'],
  [/Thread\.onSpinWait\(\)/g, 'Math.abs(0)'],
  [/BigInteger\.TWO/g, 'BigInteger.valueOf(2)'],
  [/Path\.of\(/g, 'java.nio.file.Paths.get('],
  [/ClassLoader\.getPlatformClassLoader\(\)/g, 'null'],
  [/private (int hidden\(\) \{ return 9)/g, 'default $1'],
  [/\bvar (\w+) = new ([\w<>, [\]]+)\(/g, '$2 $1 = new $2('],
  [/\bvar (\w+ = \(.* & (\w+)\))/g, '$2 $1'],
];

/** A folder with a rewritten copy of `original`. */
export function backported(original, version) {
  const rules = version < 11 ? [...SINCE_17, ...SINCE_11] : SINCE_17;
  const files = [original, path.join(ROOT, 'test', 'fixtures', 'backport')].flatMap((base) =>
    readdirSync(base, { recursive: true })
      .filter((name) => name.endsWith('.java'))
      .map((name) => [
        name,
        rules.reduce((text, rule) => text.replace(...rule), readFileSync(path.join(base, name), 'utf8')),
      ]),
  );
  const folder = path.join(ROOT, '.test-cache', `backport-${createHash('sha1').update(files.join()).digest('hex')}`);
  if (existsSync(folder)) return folder;
  mkdirSync(path.dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  for (const [name, text] of files) {
    mkdirSync(path.dirname(path.join(draft, name)), { recursive: true });
    writeFileSync(path.join(draft, name), text);
  }
  try {
    renameSync(draft, folder);
  } catch {
    // A parallel worker was quicker.
    rmSync(draft, { recursive: true });
  }
  return folder;
}

/** The text, with the previews of the classes that stand for records written as those of records. */
export function asRecords(jdk, text) {
  return jdk.version >= 17 ? text : text.replace(/\w+\$(Point|Parcel)@\d+ \{(.*?)\}/g, '$1[$2]');
}
