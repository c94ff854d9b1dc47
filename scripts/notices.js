// The licences of what webpack has bundled or copied. It is written by each build, so it cannot fall behind.
const { readdirSync, readFileSync } = require('node:fs');
const path = require('node:path');

const RULE = '='.repeat(80);
/** What a package's own files do not make plain. */
const REMARKS = {
  '@run-slicer/vf':
    'This is the Vineflower decompiler (https://github.com/Vineflower/vineflower), compiled to JavaScript by TeaVM\n' +
    '(https://teavm.org) with parts of its class library. Both are under the Apache License 2.0, given below.',
};

function packageFolderOf(file) {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
}

function noticeOf(folder) {
  const read = (name) => readFileSync(path.join(folder, name), 'utf8').replaceAll('\r', '').trimEnd();
  const { name, version, license } = JSON.parse(read('package.json'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  if (files.length === 0) throw new Error(`${name} has no licence file, so it cannot be shipped.`);
  const parts = [`${RULE}\n${name} ${version} (${license})\n${RULE}`, REMARKS[name] ?? [], files.sort().map(read)];
  return parts.flat().join('\n\n');
}

/** The one library that jvm/ ships. Its jars have no licence file. */
function asmNotice() {
  const read = (name) => readFileSync(path.join(__dirname, '..', 'jvm', name), 'utf8').trimEnd();
  const [, version] = /<asm.version>(.*)</.exec(read('pom.xml'));
  return `${RULE}\norg.ow2.asm ${version} (BSD-3-Clause)\n${RULE}\n\n${read('ASM-LICENSE.txt')}`;
}

/** `files` may include the project's own, which need no notice. */
exports.noticesFor = (files) => {
  const folders = new Set(files.flatMap((file) => packageFolderOf(file) ?? []));
  return `${['JVM Debug includes these packages.', ...[...folders].map(noticeOf).sort(), asmNotice()].join('\n\n')}\n`;
};
