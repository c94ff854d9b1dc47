import type { Node } from '../../syntax/ast';
import type { Expr } from '../../tree';
import { BOOLEAN } from '../../types';
import { assigned } from '../types/conversions';
import type { Scope } from '../scope';

export async function checkCondition(node: Node, scope: Scope): Promise<Expr> {
  return assigned(scope.classes, await scope.check(node, BOOLEAN), BOOLEAN, node.at);
}
