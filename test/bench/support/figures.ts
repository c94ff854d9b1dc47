export const MB = 2 ** 20;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median of each field. */
export function medians(samples) {
  return Object.fromEntries(Object.keys(samples[0]).map((key) => [key, median(samples.map((each) => each[key]))]));
}

export async function repeat(count, work) {
  const samples = [];
  for (let i = 0; i < count; i++) samples.push(await work(i));
  return samples;
}

/** What `work` takes: time and, over a link, round trips and JDWP commands. */
export async function measure(work, link) {
  const read = () => ({ ms: performance.now(), ...(link && { roundTrips: link.roundTrips, commands: link.commands }) });
  const before = read();
  await work();
  return Object.fromEntries(Object.entries(read()).map(([key, value]) => [key, value - before[key]]));
}

export const rounded = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
export const exact = (value) => value.toLocaleString('en-US');

export function printTable(caption, heads, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  const rule = `|---|${'--:|'.repeat(heads.length - 1)}`;
  console.log([caption, '', line(heads), rule, ...rows.map(line), ''].join('\n'));
}

/** On stderr, so that stdout holds only Markdown. */
export function progress(text) {
  console.error(`[${Math.round(process.uptime())} s] ${text}`);
}
