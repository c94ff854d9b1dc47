import { OBJECT } from '../../java/descriptors';
import { int } from '../../java/primitives';
import { ifGone } from '../../jdwp/errors';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { required } from '../../util/errors';
import type { CompiledLambda } from '../compile/emitter';
import { compileLambda } from '../compile/lambdaCompiler';
import type { Expr, ExprOf } from '../tree';
import { methodNamed, type Helper } from './helper';
import type { Target } from './target';

const compiled = new WeakMap<Expr, CompiledLambda>();
/** Not pinned between evaluations, so a condition's lambda is loaded again only after a collection took it. */
const loaded = new WeakMap<CompiledLambda, Reference>();

/** Makes an object in the target that runs the lambda. `capture` gives the boxed value of a variable that it uses. */
export async function closureOf(
  lambda: ExprOf<'lambda'>,
  target: Target,
  capture: (source: Expr) => Promise<Value>,
  isRaw = false,
): Promise<Value> {
  target.mayChange('run lambdas');
  const code = compiled.get(lambda) ?? compileLambda(lambda, isRaw);
  compiled.set(lambda, code);
  const helper = await target.helperFor('lambdas');
  const [receiver, captured] = await Promise.all([
    load(code, helper, target),
    Promise.all(code.captures.map(capture)).then((values) => {
      target.vm.heap.witness?.handed(values);
      return target.arrayOf(OBJECT, values);
    }),
  ]);
  return target.link({ method: await methodNamed(helper.program, 'closure'), receiver, args: [captured] });
}

/** A string with the class file and how to link its constants, and an array of those. */
export async function sendCode(
  code: Pick<CompiledLambda, 'classFile' | 'constants'>,
  helper: Helper,
  target: Target,
): Promise<Reference[]> {
  const constants = await Promise.all(
    code.constants.map((each) =>
      'text' in each ? (each.owner ?? target.classes.home).classObject() : load(each, helper, target),
    ),
  );
  const lines = [
    code.classFile.toString('base64'),
    ...code.constants.map((each) => ('text' in each ? each.text : 'itself')),
  ];
  return Promise.all([target.pins.newString(lines.join('\n')), target.arrayOf(OBJECT, constants)]);
}

async function load(code: CompiledLambda, helper: Helper, target: Target): Promise<Reference> {
  const known = loaded.get(code);
  if (known && (await target.pins.keep(known).catch(ifGone))) return known;
  const [sent, home] = await Promise.all([sendCode(code, helper, target), target.classes.home.classObject()]);
  const args = [...sent, home, int(code.interfaceCount), int(code.parameterCount), int(code.method ?? -1)];
  const program = required(
    asObject(await target.link({ method: await methodNamed(helper.program, 'load'), args })),
    'program',
  );
  loaded.set(code, program);
  return program;
}
