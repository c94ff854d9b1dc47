// Compares previews with the texts that a program expects for its own values. The program uses app.Samples.
import assert from 'node:assert/strict';

export const withoutIds = (text) => text.replace(/@\d+/g, '');

export const SAMPLE_STOPS = ['shown', 'printed'];

/** Waits for the program to show the group of this name, and checks it. `inspect` may look further into its rows. */
export async function expectSamples(session, group, inspect) {
  await session.expectStop('shown', { group: `"${group}"` });
  const rows = await session.children(await session.variable('values'), { filter: 'indexed', start: 0, count: 10_000 });
  await inspect?.(rows);
  await session.continue();
  await session.expectStop('printed');
  const expected = (await session.valueOf('expected', 'clipboard')).split('\n').slice(0, -1);
  assert.equal(rows.length, expected.length);
  const wrong = rows.flatMap(({ value, type }, at) => {
    // Java prints the strings in a value without quotes.
    const shown = withoutIds(expected[at].includes('"') ? value : value.replaceAll('"', ''));
    return shown === expected[at] ? [] : [`${type}: ${shown} is not ${expected[at]}`];
  });
  assert.deepEqual(wrong, [], group);
  await session.continue();
}
