import { readFileSync } from 'node:fs';

/** The stopped thread's hops, each with its label and frames. */
export async function hopsOf(session, threadId = session.threadId) {
  const hops = [];
  for (const frame of await session.stack({ threadId })) {
    if (frame.presentationHint === 'label') hops.push({ label: frame.name, frames: [] });
    else hops.at(-1)?.frames.push(frame);
  }
  return hops;
}

/** A hop as its label and the marker on the line of its first frame in the session's file. */
export function briefly(session, { label, frames }) {
  const own = frames.find(({ source }) => source?.path === session.file);
  const marker = own && /\/\/ (@\w+)/.exec(readFileSync(session.file, 'utf8').split('\n')[own.line - 1])?.[1];
  const place = own ? ` ${marker ?? own.line}${own === frames[0] ? '' : ' (not on top)'}` : '';
  return label.replace(/(?<=on thread \S*)\d+/g, 'N') + place;
}

/** Continues through `count` stops in `reached(name)`, and gives each name with its hops. */
export async function tour(session, count) {
  const stops = [];
  while (stops.length < count) {
    await session.expectStop('reached');
    const name = JSON.parse((await session.variable('name')).value);
    stops.push([name, ...(await hopsOf(session)).map((hop) => briefly(session, hop))]);
    await session.continue();
  }
  return stops;
}
