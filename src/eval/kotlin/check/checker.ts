// Turns Kotlin's syntax into the typed tree, one kind of expression at a time.
import { mapInOrder } from '../../../util/async';
import { Problem } from '../../problem';
import { constant, type Expr } from '../../tree';
import { jdkType } from '../../types';
import { prepareArgument } from '../calls/arguments';
import { memberOf } from '../calls/members';
import { checkCall, meaningOf, valueOf } from '../calls/names';
import { callOf, methodOf, staticField, toObject } from '../conversions';
import { textOf } from '../equality';
import type { Node, NodeOf } from '../syntax/ast';
import { primitiveType, referenceTypeOf, tagOf } from '../types/builtins';
import { classType, STRING, substitute, type KType } from '../types/types';
import { unit, type KValue } from '../values';
import { checkAssignment, checkIncrement } from './assignments';
import { NULL } from './branches';
import { checkLoopJump, checkReturn } from './jumps';
import { checkLoneFunction } from './lambdas';
import { checkAs, checkBinary, checkIs, checkNotNull, checkUnary } from './operators';
import type { Scope } from './scope';
import { checkDeclaration, checkIf, checkLoop, checkStatements, checkThrow, checkTry, checkWhen } from './statements';

export async function check(node: Node, scope: Scope, expected: KType | undefined): Promise<KValue> {
  const { at } = node;
  switch (node.kind) {
    case 'literal':
      return literal(node);
    case 'template':
      return textOf(
        scope.classes,
        await mapInOrder(node.parts, async (part) =>
          typeof part === 'string' ? { expr: constant(part), type: STRING } : scope.check(part),
        ),
      );
    case 'name':
    case 'member':
      return valueOf(await meaningOf(node, scope), at, scope);
    case 'this':
      return receiver(node, scope);
    case 'super':
      throw new Problem(at, 'super can only stand before a member.');
    case 'call':
      return checkCall(node, expected, scope);
    case 'index': {
      const whole = await scope.check(node.target);
      return memberOf(
        whole,
        { name: 'get', at, args: await mapInOrder(node.indices, (value) => prepareArgument({ value }, scope)) },
        scope,
      );
    }
    case 'reference':
      return node.name === 'class' ? classLiteral(node, scope) : checkLoneFunction(node, expected, scope);
    case 'lambda':
      return checkLoneFunction(node, expected, scope);
    case 'unary':
      return checkUnary(node, scope);
    case 'notNull':
      return checkNotNull(node, scope);
    case 'increment':
      return checkIncrement(node, scope);
    case 'binary':
      return checkBinary(node, expected, scope);
    case 'is':
      return checkIs(node, scope);
    case 'as':
      return checkAs(node, scope);
    case 'if':
      return checkIf(node, expected, scope);
    case 'when':
      return checkWhen(node, expected, scope);
    case 'try':
      return checkTry(node, expected, scope);
    case 'throw':
      return checkThrow(node, scope);
    case 'return':
      return checkReturn(node, scope);
    case 'break':
    case 'continue':
      return checkLoopJump(node, scope);
    case 'block':
      return checkStatements(node.body, expected, scope.inner());
    case 'assign':
      return unit({ kind: 'do', value: (await checkAssignment(node, scope)).expr });
    case 'declare':
      return checkDeclaration(node, scope);
    case 'for':
    case 'while':
      return checkLoop(node, scope);
  }
}

function literal({ value, isUnsigned }: NodeOf<'literal'>): KValue {
  if (!value) return NULL;
  const type = isUnsigned ? classType(value.tag === 'I' ? 'kotlin/UInt' : 'kotlin/ULong') : primitiveType(value.tag);
  // A UInt of 2³¹ or more would be widened with its sign.
  const magnitude = value.tag === 'I' && value.value >= 0 ? value.value : undefined;
  return { expr: constant(value), type: { ...type, literal: magnitude }, isUnboxed: isUnsigned };
}

async function receiver({ label, at }: NodeOf<'this'>, scope: Scope): Promise<KValue> {
  const all = await scope.receivers();
  const found = all.find(({ labels }) => label === undefined || labels.includes(label));
  if (found) return found.value;
  const known = all.flatMap(({ labels }) => labels.slice(0, 1).map((each) => `this@${each}`));
  throw new Problem(
    at,
    `This frame has no ${label ? `this@${label}` : 'this'}.${known.length > 0 ? ` It has ${known.join(', ')}.` : ''}`,
  );
}

async function classLiteral({ target, at }: NodeOf<'reference'>, scope: Scope): Promise<KValue> {
  const { classes, library } = scope;
  if (!target) throw new Problem(at, '::class needs a class or a value before it.');
  const meaning = await meaningOf(target, scope);
  const value = 'class' in meaning ? undefined : await valueOf(meaning, at, scope);
  const type: KType =
    'class' in meaning
      ? substitute(meaning.class, new Map())
      : { ...(value as KValue).type, isNullable: false, projection: 'out' };
  const javaClass: Expr =
    value && (value.isUnboxed === true || value.expr.type.kind !== 'primitive')
      ? callOf(await methodOf(classes, 'Ljava/lang/Object;', 'getClass('), await toObject(classes, value), [])
      : tagOf(type)
        ? await staticField(await library.mirrorOf(type), 'TYPE')
        : { kind: 'classObject', of: referenceTypeOf(type), type: jdkType('java.lang.Class') };
  const create = await methodOf(
    classes,
    'Lkotlin/jvm/internal/Reflection;',
    'getOrCreateKotlinClass(Ljava/lang/Class;)',
  );
  return { expr: callOf(create, undefined, [javaClass]), type: classType('kotlin/reflect/KClass', type) };
}
