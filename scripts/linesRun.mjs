// Which lines of src/ ran, from the counts that V8 leaves for each process.
// c8 cannot map the bundle by itself: it takes a module in a loaded chunk as covered, even if it never ran.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { eachMapping, TraceMap } from '@jridgewell/trace-mapping';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** A process that is killed as it exits leaves only a part of its file. */
function countsIn(file) {
  try {
    return readJson(file);
  } catch (error) {
    if (error instanceof SyntaxError) return { result: [] };
    throw error;
  }
}

/** The first token of each line that comes from under `src`, with its offset in the script. */
function tokensOf(url, map, lineLengths, src) {
  let end = 0;
  const starts = lineLengths.map((length) => (end += length + 1) - length - 1);
  const firsts = new Map();
  eachMapping(new TraceMap(map, url), ({ source, originalLine: line, originalColumn: column, ...generated }) => {
    const key = `${source}:${line}`;
    if (!source?.startsWith(src) || firsts.get(key)?.column <= column) return;
    firsts.set(key, { source, line, column, offset: starts[generated.generatedLine - 1] + generated.generatedColumn });
  });
  return { tokens: [...firsts.values()], length: end };
}

function tokensThatRan({ tokens, length }, functions) {
  const ran = new Uint8Array(length);
  const outermostFirst = functions
    .flatMap(({ ranges }) => ranges)
    .sort((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset);
  for (const { startOffset, endOffset, count } of outermostFirst) ran.fill(count > 0 ? 1 : 0, startOffset, endOffset);
  return tokens.filter(({ offset }) => ran[offset]);
}

/** By source file, a map from each line that has code in the bundle to whether its first token ran. */
export function linesRun(root, countsFolder) {
  const src = `${pathToFileURL(path.join(root, 'src'))}/`;
  const dist = path.join(root, 'dist');
  const scripts = new Map();
  const sources = new Map();
  for (const name of readdirSync(dist).filter((each) => each.endsWith('.js.map'))) {
    const file = path.join(dist, path.basename(name, '.map'));
    const url = pathToFileURL(file).href;
    const lineLengths = readFileSync(file, 'utf8')
      .split('\n')
      .map(({ length }) => length);
    scripts.set(url, tokensOf(url, readJson(`${file}.map`), lineLengths, src));
    for (const { source, line } of scripts.get(url).tokens)
      sources.set(source, (sources.get(source) ?? new Map()).set(line, false));
  }

  for (const name of readdirSync(countsFolder)) {
    const { result, 'source-map-cache': maps = {} } = countsIn(path.join(countsFolder, name));
    for (const { url, functions } of result) {
      // Unit tests load the sources through tsx, whose maps Node keeps beside the counts.
      if (url.startsWith(src) && maps[url]?.data && !scripts.has(url))
        scripts.set(url, tokensOf(url, maps[url].data, maps[url].lineLengths, src));
      if (!scripts.has(url)) continue;
      for (const { source, line } of tokensThatRan(scripts.get(url), functions))
        if (sources.get(source)?.has(line)) sources.get(source).set(line, true);
    }
  }
  return new Map([...sources].map(([url, lines]) => [fileURLToPath(url), lines]));
}
