// Atomics, adders and futures.
import { primitiveLiteral } from '../../../../java/literals';
import { asObject, NULL, type Value } from '../../../../jdwp/values';
import { UnknownLayout, type Reader, type Snapshot } from '../../reader';
import { forEach, inPackage, type Family, type Rule, type Showing } from '../family';
import { holding } from '../rules';

/** There is at most one for each processor. */
const MAX_CELLS = 1024;
const TASK_STATES = { normal: 2, exceptional: 3 };

/** The base, and the cells that threads have made so as not to contend for it. */
async function stripes(it: Snapshot, reader: Reader): Promise<bigint[]> {
  const slots = await reader.elements(it.reference('cells'), 0, MAX_CELLS + 1);
  if (slots.length > MAX_CELLS) throw new UnknownLayout('cells');
  const cells = await Promise.all(slots.filter(asObject).map((cell) => reader.snapshot(asObject(cell))));
  return [it.long('base'), ...cells.map((cell) => cell.long('value'))];
}

const longSum: Rule = async (it, { reader, hex }) => {
  const sum = (await stripes(it, reader)).reduce((all, each) => all + each);
  return primitiveLiteral({ tag: 'J', value: BigInt.asIntN(64, sum) }, hex);
};

const doubleSum: Rule = async (it, { reader }) => {
  const doubles = new Float64Array(BigInt64Array.from(await stripes(it, reader)).buffer);
  return primitiveLiteral({ tag: 'D', value: doubles.reduce((all, each) => all + each) });
};

/** Only the program's own function can put cells together. */
const uncontended =
  (sum: Rule): Rule =>
  (it, showing) => {
    if (it.reference('cells')) throw new UnknownLayout('cells');
    return sum(it, showing);
  };

async function completed(how: 'normally' | 'exceptionally', outcome: Value, showing: Showing): Promise<string> {
  return `${showing.className}[Completed ${how}: ${await showing.nested(outcome)}]`;
}

const completableFuture: Rule = async (it, showing) => {
  const { reader, className } = showing;
  const result = it.reference('result');
  if (!result) return `${className}[Not completed]`;
  const [resultClass] = await reader.lineageOf(result);
  if (resultClass !== 'java.util.concurrent.CompletableFuture$AltResult') return completed('normally', result, showing);
  const failure = (await reader.snapshot(result)).reference('ex');
  return completed(failure ? 'exceptionally' : 'normally', failure ?? NULL, showing);
};

const futureTask: Rule = (it, showing) => {
  const state = it.number('state');
  if (state === TASK_STATES.normal) return completed('normally', it.value('outcome'), showing);
  if (state === TASK_STATES.exceptional) return completed('exceptionally', it.value('outcome'), showing);
  return `${showing.className}[${state < TASK_STATES.normal ? 'Not completed' : 'Cancelled'}]`;
};

const atomicArray: Rule = async (it, showing) => {
  const elements = await showing.list(it.reference('array'));
  const label = `${showing.className} length=${elements.size}`;
  return showing.isOpen ? `${label} [${await showing.items(elements)}]` : label;
};

export const CONCURRENT: Family = {
  texts: inPackage('java.util.concurrent.atomic', {
    LongAdder: longSum,
    DoubleAdder: doubleSum,
    LongAccumulator: uncontended(longSum),
    DoubleAccumulator: uncontended(doubleSum),
  }),
  summaries: inPackage<Rule>('java.util.concurrent', {
    ...forEach(['atomic.AtomicInteger', 'atomic.AtomicLong', 'atomic.AtomicReference'], holding('value')),
    'atomic.AtomicBoolean': (it, { className }) => `${className}[${it.number('value') !== 0}]`,
    ...forEach(['atomic.AtomicIntegerArray', 'atomic.AtomicLongArray', 'atomic.AtomicReferenceArray'], atomicArray),
    CompletableFuture: completableFuture,
    FutureTask: futureTask,
  }),
};
