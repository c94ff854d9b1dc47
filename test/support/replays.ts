// Takes the same steps in a running program and in the recording of one, which must stop at the same places.
import assert from 'node:assert/strict';
import { toPresent } from './past';

const COMMANDS = { i: 'stepIn', n: 'next', o: 'stepOut', b: 'stepBack' };

async function placesOf(session, steps) {
  const places = [`${session.frame.name}:${session.frame.line}`];
  const home = session.frame.name;
  for (const letter of steps) {
    // Step Out would end the tour.
    await session.step(COMMANDS[letter === 'o' && session.frame.name === home ? 'n' : letter]);
    places.push(`${session.frame.name}:${session.frame.line}`);
  }
  return places;
}

/** Each step is a letter. `live` is stopped at the marker, and `past` beyond the steps' end. Step Back must undo each Step Over. */
export async function assertSameSteps(live, past, marker, steps) {
  await live.breakAt();
  const expected = await placesOf(live, steps);
  await past.breakAt(marker);
  while ((await past.step('reverseContinue')).reason === 'exception');
  assert.deepEqual(await placesOf(past, steps), expected);
  if (/^n+$/.test(steps)) assert.deepEqual(await placesOf(past, 'b'.repeat(steps.length)), expected.toReversed());
  await toPresent(past);
}
