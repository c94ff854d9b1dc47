// Local and anonymous classes. The class is defined while the code is checked, and gets its code when that runs.
import { required } from '../../../util/errors';
import type { ClassDeclaration, NodeOf } from '../../syntax/ast';
import { read, sequence, type Expr, type Stmt } from '../../tree';
import { erasure } from '../../types';
import { prepareNew } from '../expressions/creation';
import { followedBy, settled, type Pending } from '../pending';
import type { Scope } from '../scope';
import { ClassCode, firstCall } from './classCode';
import { define } from './definition';
import { typeLocal } from './heads';

export async function declareClass(declaration: ClassDeclaration, scope: Scope): Promise<Stmt[]> {
  // The program has this class already.
  if (scope.env.facts.declared) return [];
  const definition = await define(declaration, scope);
  const code = typeLocal(declaration.name, erasure(definition.head.self));
  return new ClassCode(definition, code, scope.add([code])).declaration();
}

export async function prepareAnonymous(node: NodeOf<'new'>, body: ClassDeclaration, scope: Scope): Promise<Pending> {
  const base = await prepareNew(node, scope);
  if (scope.env.facts.declared) return base;
  const make = async (call: Expr): Promise<Expr> => {
    const definition = await define(body, scope, call.type.kind === 'class' ? call.type : undefined);
    const { head, mirror, superConstructors } = definition;
    const first = firstCall(call, superConstructors, node.at);
    const code = { ...typeLocal('', head.self), name: '' };
    const method = required(
      (await mirror.methods()).find(({ name }) => name === '<init>'),
      'constructor',
    );
    const made: Expr = { kind: 'call', method, args: [read(code), first], type: head.self };
    return sequence(await new ClassCode(definition, code, scope).declaration(), made);
  };
  return base.value ? settled(await make(base.value), node.at) : followedBy(base, make);
}
