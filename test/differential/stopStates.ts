// All that the user can see at a stop, and how that of the past compares with what was there at the time.
import assert from 'node:assert/strict';
import { MARKED } from '../support/past';

const LEVELS = 2;
/** Of a longer list, the first and the last few. */
const [WHOLE, ENDS] = [60, 3];
const OF_OTHER_CODE = /\bout[A-Z]/;

const plain = (text) => text.replace(/@\d+|(?<=\$\$Lambda)[$\d]*[/.]\w+/g, '');

/** `stack` has the program's own frames, and `rows` the texts by their paths. */
export async function stateOf(session, watches) {
  const frames = (await session.stack()).filter(({ source }) => source?.path === session.file);
  const rows = new Map();
  const read = async (parent, path, level) => {
    const count = parent.indexedVariables;
    const starts = count > WHOLE ? [0, count - ENDS] : [0];
    const pages = starts.map((start) => count && { filter: 'indexed', start, count: count > WHOLE ? ENDS : count });
    const children = count === 0 ? [] : await Promise.all(pages.map((page) => session.children(parent, page || {})));
    const note = async (row) => {
      if (row.name === 'toString()' || row.name === '[raw]') return;
      rows.set(`${path} > ${row.name}`, plain(row.value));
      // A preview has all of a few elements. The JDK's other objects differ from run to run.
      const isWorthIt = row.indexedVariables ? row.value.includes('…') : /^Main\$(?!\$|Color)/.test(row.value);
      if (level < LEVELS && row.variablesReference && isWorthIt) await read(row, `${path} > ${row.name}`, level + 1);
    };
    await Promise.all(children.flat().map(note));
  };
  const readFrame = async (frame, at) => {
    const [locals, ...others] = await session.scopes(frame);
    const statics = at === 0 && /^Main\./.test(frame.name) && others.find(({ name }) => /^Static/.test(name));
    await Promise.all([read(locals, `#${at}`, at === 0 ? 1 : LEVELS), statics && read(statics, 'static', 1)]);
  };
  const watch = async (text) =>
    rows.set(text, plain(await session.valueOf(text).catch(({ message }) => `<${message}>`)));
  await Promise.all([...frames.map(readFrame), ...watches.map(watch)]);
  const stack = frames.map(({ name, line }) => `${name.replace(/\(.*| \[replaced code\]/, '')}:${line}`).join(' < ');
  return { stack, rows, isReplaced: frames[0].name.includes('[replaced code]') };
}

export class Comparison {
  values = 0;
  marked = 0;

  assertTrue(past, live, how) {
    assert.equal(past.stack, live.stack, `${how} stops elsewhere`);
    const isMarked = (text = '') => MARKED.test(text) || /^<.*not known/i.test(text);
    for (const path of new Set([...live.rows.keys(), ...past.rows.keys()])) {
      const parent = path.includes(' > ') ? past.rows.get(path.replace(/ > [^>]*$/, '')) : undefined;
      const [then, was] = [past.rows.get(path), live.rows.get(path)];
      // Which results a step shows depends on how it was made.
      const isLeftOut = / returned\b/.test(path) ? !then || !was : past.isReplaced && path.startsWith('static');
      if (isLeftOut || / \(present value\)$/.test(parent)) continue;
      const where = `${path} at ${live.stack} after ${how}`;
      this.values++;
      if (isMarked(then)) {
        this.marked++;
        assert.match(path, OF_OTHER_CODE, `${where} is marked: ${then}, and was ${was}`);
      } else if ((then && was) || !isMarked(parent)) assert.equal(then, was, `${where} is ${then}, but was ${was}`);
    }
  }

  toString() {
    return `${((100 * this.marked) / this.values).toFixed(1)}% of ${this.values} values are marked`;
  }
}
