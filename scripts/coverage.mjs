// `node scripts/coverage.mjs COMMAND...`: runs tests, and reports which lines of src/ ran in them or in any process that
// they started.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { linesRun } from './linesRun.mjs';

const BAREST_SHOWN = 15;
const COUNTS = path.resolve('coverage', 'tmp');

/** The lines of a source as V8 would count them. One with no code goes with the next that has some. */
function asCounts([file, lines]) {
  const text = readFileSync(file, 'utf8');
  const ranges = [];
  let [end, hasRun] = [text.length, lines.get(Math.max(...lines.keys()))];
  for (const [at, { length }] of [...text.split('\n').entries()].reverse()) {
    hasRun = lines.get(at + 1) ?? hasRun;
    ranges.push({ startOffset: end - length, endOffset: end + 1, count: hasRun ? 1 : 0 });
    end -= length + 1;
  }
  const functions = ranges.map((range) => ({ functionName: '', isBlockCoverage: false, ranges: [range] }));
  return { scriptId: '0', url: pathToFileURL(file).href, functions };
}

const [command, ...args] = process.argv.slice(2);
rmSync('coverage', { recursive: true, force: true });
const { status, error } = spawnSync(command, args, {
  stdio: 'inherit',
  env: { ...process.env, NODE_V8_COVERAGE: COUNTS },
  // There, npm is a batch file.
  shell: process.platform === 'win32',
});
if (error) throw error;

const result = [...linesRun(process.cwd(), COUNTS)].map(asCounts);
// Each process has left megabytes.
rmSync(COUNTS, { recursive: true });
mkdirSync(COUNTS);
writeFileSync(path.join(COUNTS, 'lines.json'), JSON.stringify({ result }));
const c8 = createRequire(import.meta.url).resolve('c8/bin/c8.js');
execFileSync(process.execPath, [c8, 'report', '--temp-directory', COUNTS], { stdio: 'inherit' });

const { total, ...byFile } = JSON.parse(readFileSync('coverage/coverage-summary.json', 'utf8'));
const files = Object.entries(byFile).map(([file, { lines }]) => ({ name: path.relative('src', file), ...lines }));
const folders = new Map();
for (const file of files) {
  const [name] = file.name.split(path.sep);
  const { covered = 0, total = 0 } = folders.get(name) ?? {};
  folders.set(name, { name, covered: covered + file.covered, total: total + file.total });
}

const missed = ({ covered, total }) => total - covered;
const row = (each) =>
  `${((100 * each.covered) / each.total).toFixed(1).padStart(7)}%${`${missed(each)}`.padStart(8)}  ${each.name}`;
const table = (title, rows) => console.log([`\n   Lines  Missed  ${title}`, ...rows.map(row)].join('\n'));
table('Folder', [...folders.values(), { ...total.lines, name: 'all of src' }]);
// The extension runs only in the editor's suite, which is not measured.
const measured = files.filter(({ name }) => !name.startsWith(`extension${path.sep}`));
table('File', measured.sort((a, b) => missed(b) - missed(a)).slice(0, BAREST_SHOWN));
console.log('\ncoverage/index.html shows each line.');
process.exitCode = status ?? 1;
