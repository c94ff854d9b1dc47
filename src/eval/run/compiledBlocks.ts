// A block that runs in the target as a lambda, yet assigns the variables around it and jumps out.
import { OBJECT, typeName } from '../../java/descriptors';
import { int } from '../../java/primitives';
import { asObject, NULL, type Reference, type Value } from '../../jdwp/values';
import { required } from '../../util/errors';
import { Thrown } from '../../vm/calls/calls';
import {
  constant,
  NOTHING,
  read,
  rewritten,
  sequence,
  type Datum,
  type Expr,
  type Label,
  type Local,
  type Stmt,
} from '../tree';
import { OBJECT_TYPE, type Type } from '../types';
import { CODE } from '../compile/skeleton';
import type { Target } from './target';

const CELLS: Type = { kind: 'array', element: OBJECT_TYPE };

interface Plan {
  readonly lambda: Expr;
  /** The array in which the lambda leaves each new value of `places`, and then the number of its exit. */
  readonly cells: Local;
  readonly places: readonly Expr[];
  readonly exits: readonly Label[];
}

const plans = new WeakMap<Stmt, Plan>();

/** Gives the label of the block that it is leaving, if any. */
export async function runInTarget(
  block: Stmt & { kind: 'compiled' },
  target: Target,
  locals: Map<Local, Datum>,
  evaluate: (expr: Expr) => Promise<Datum>,
): Promise<Label | undefined> {
  target.mayChange('take locks');
  const plan = plans.get(block) ?? planOf(block.body, locals);
  plans.set(block, plan);
  const { places, exits } = plan;
  const count = places.length + 1;
  // A cell that holds the array itself has not been written.
  const cells = await target.arrayOf(OBJECT, Array<Value>(count).fill(NULL));
  await target.vm.heap.setElements(cells, 0, Array<Value>(count).fill(cells));
  locals.set(plan.cells, cells);
  const closure = (await evaluate(plan.lambda)) as Reference;
  const thrown = await target
    .callJdk(typeName(CODE), 'apply', `(${OBJECT})${OBJECT}`, closure, cells)
    .then(() => undefined, expectingThrown);

  const written = await target.vm.heap.elements(cells, 0, count);
  const unboxed = async (box: Value): Promise<Value> => required(await target.unbox(box as Reference), 'box');
  for (const [position, place] of places.entries()) {
    const cell = written[position] as Value;
    if (cell.value === cells.value) continue;
    const value = place.type.kind === 'primitive' ? await unboxed(cell) : cell;
    await evaluate({
      kind: 'assign',
      target: place,
      value: { kind: 'known', value, type: place.type },
      type: place.type,
    });
  }
  if (thrown) throw thrown;
  const exit = asObject(written.at(-1));
  return exit && exit.value !== cells.value ? exits[Number((await unboxed(exit)).value)] : undefined;
}

function expectingThrown(error: unknown): Thrown {
  if (error instanceof Thrown) return error;
  throw error;
}

/** `outer` has every variable that was declared before the block. */
function planOf(body: readonly Stmt[], outer: ReadonlyMap<Local, Datum>): Plan {
  const cells: Local = { name: '', type: CELLS };
  const places = new Map<unknown, Expr>();
  const [left, own] = [new Set<Label>(), new Set<Label | undefined>()];
  const keep = (position: number, value: Expr): Stmt => {
    const target: Expr = { kind: 'element', array: read(cells), index: constant(int(position)), type: OBJECT_TYPE };
    const boxed: Expr = { kind: 'box', operand: value, type: OBJECT_TYPE };
    return { kind: 'do', value: { kind: 'assign', target, value: boxed, type: OBJECT_TYPE } };
  };
  const noting = (node: Expr | Stmt): Expr | Stmt => {
    if (node.kind === 'break') left.add(node.label);
    if (node.kind === 'block') own.add(node.label);
    if (node.kind !== 'assign') return node;
    const { target } = node;
    const key =
      target.kind === 'frameLocal'
        ? target.variable
        : target.kind === 'local' && outer.has(target.local) && target.local;
    if (!key) return node;
    places.set(key, target);
    return sequence([{ kind: 'do', value: node }, keep([...places.keys()].indexOf(key), target)], target);
  };
  const statements = body.map((statement) => rewritten(statement, noting));
  const exits = [...left].filter((label) => !own.has(label));
  const end = Symbol('end');
  const leave: Stmt = { kind: 'break', label: end };
  const routed = exits.reduce(
    (inner: Stmt[], label, number): Stmt[] => [
      { kind: 'block', label, body: inner },
      keep(places.size, constant(int(number))),
      leave,
    ],
    [...statements, leave],
  );
  // Reading a variable first makes the lambda start from its value. A result that is still to come has none.
  const known = [...places.values()].filter((place) => place.kind !== 'local' || place.local.name);
  const reads = known.map((value): Stmt => ({ kind: 'do', value }));
  const all = sequence([...reads, { kind: 'block', label: end, body: routed }], NOTHING);
  const lambda: Expr = { kind: 'lambda', of: undefined, parameters: [], body: all, returned: [], type: OBJECT_TYPE };
  return { lambda, cells, places: [...places.values()], exits };
}
