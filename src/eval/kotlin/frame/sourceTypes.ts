// The types of the frame's variables, from their declarations in the source. The class file has only their erasures.
import type { SourceFile } from '../../../sources/sourceFile';
import { mapInOrder } from '../../../util/async';
import { ifUnanswered } from '../../classes';
import { constant } from '../../tree';
import { OBJECT_TYPE } from '../../types';
import { callOn } from '../calls/members';
import type { Scope } from '../check/scope';
import { bind, checkStatements } from '../check/statements';
import { resolveType } from '../check/typeNames';
import type { Node } from '../syntax/ast';
import { Parser } from '../syntax/parser';
import { keyOf, settled, UNIT, type KType } from '../types/types';
import type { KValue } from '../values';
import { callAround, declarationOf, openAt, type SourceDeclaration } from './sourceDeclarations';

/** Ends a check that has come to the lambda which was looked for. */
class Reached extends Error {
  constructor(readonly scope: Scope) {
    super();
  }
}

export class SourceTypes {
  private readonly known = new Map<string, KType | undefined>();

  /** `scopeAt` gives a scope in which the source at an offset can be checked. */
  constructor(
    readonly file: SourceFile,
    private readonly scopeAt: (offset: number) => Scope,
  ) {}

  /** The offset at which a line starts, from 1. */
  startOf(line: number): number {
    const breaks = [...this.file.text.matchAll(/\r\n?|\n/g)];
    const last = breaks[line - 2];
    return last ? last.index + last[0].length : line <= 1 ? 0 : this.file.text.length;
  }

  declaration(name: string, offset: number): SourceDeclaration | undefined {
    return declarationOf(this.file.code, name, offset);
  }

  /** With `isWritten`, only a type that the declaration states, which takes no inference. */
  async typeOf(name: string, { kind, at }: SourceDeclaration, isWritten = false): Promise<KType | undefined> {
    const key = `${at} ${name} ${isWritten}`;
    // While it is being worked out, a declaration that leads back to itself has none.
    if (this.known.has(key)) return this.known.get(key);
    this.known.set(key, undefined);
    const type = await (
      kind === 'lambda'
        ? isWritten
          ? Promise.resolve(undefined)
          : this.inLambda(name, at)
        : this.declared(name, kind, at, isWritten)
    ).catch(ifUnanswered);
    this.known.set(key, type && settled(type));
    return this.known.get(key);
  }

  /** The types that `it` may have at a line, which can have several lambdas on it. Undefined if one is not known. */
  async implicitTypes(from: number, to: number): Promise<KType[] | undefined> {
    const { code } = this.file;
    const isLambda = (brace: number): boolean =>
      callAround(code, brace) !== undefined &&
      !/^\{[\p{ID_Continue}\s,():<>?.]*->/u.test(code.slice(brace, brace + 200));
    const onLine = [...code.slice(from, to).matchAll(/\{/g)].map(({ index }) => from + index).filter(isLambda);
    const types = await mapInOrder(onLine, (at) => this.typeOf('it', { kind: 'lambda', at }));
    const around = openAt(code, from).find(isLambda);
    const all = around === undefined ? types : [...types, await this.typeOf('it', { kind: 'lambda', at: around })];
    return all.includes(undefined)
      ? undefined
      : [...new Map(all.map((type) => [keyOf(type as KType), type as KType])).values()];
  }

  private async declared(
    name: string,
    kind: SourceDeclaration['kind'],
    at: number,
    isWritten: boolean,
  ): Promise<KType | undefined> {
    const [parser, scope] = [new Parser(this.file.text, at), this.scopeAt(at)];
    if (kind !== 'for' && kind !== 'parameter') parser.skip();
    const binding = parser.binding();
    if (binding.type && !binding.components) {
      const type = await resolveType(binding.type, scope);
      return /\bvararg\s+$/.test(this.file.code.slice(Math.max(0, at - 20), at)) ? undefined : type;
    }
    if (isWritten) return undefined;
    const isDelegated = parser.skip() === 'by';
    let value = await scope.check(parser.expression());
    if (kind === 'for') value = await callOn(await callOn(value, 'iterator', [], at, scope), 'next', [], at, scope);
    if (isDelegated) return value.type;
    await bind(binding, value, false, scope);
    return scope.variables.get(name)?.type;
  }

  /** Checks the call that the lambda is given to, as far as the lambda's first statement. */
  private async inLambda(name: string, brace: number): Promise<KType | undefined> {
    const start = callAround(this.file.code, brace);
    if (start === undefined) return undefined;
    const spy = async (node: Node, scope: Scope): Promise<void> => {
      if (node.kind !== 'block' || node.at !== brace) return;
      const inner = scope.inner({ spy: undefined });
      await checkStatements(
        node.body.filter(({ at }) => at === brace),
        UNIT,
        inner,
      );
      throw new Reached(inner);
    };
    // What follows the lambda's parameters need not be within the parser's reach.
    const head = /^\{(?:[\p{ID_Continue}\s,():<>?.]*->)?/u.exec(this.file.code.slice(brace, brace + 200))?.[0] ?? '{';
    const closers = openAt(this.file.code, brace, '()')
      .filter((at) => at >= start)
      .map(() => ')');
    const text = `${this.file.text.slice(0, brace)}${head}}${closers.join('')}`;
    const reached = await this.scopeAt(start)
      .inner({ spy })
      .check(new Parser(text, start).expression())
      .then(
        () => undefined,
        (error: Error) => (error instanceof Reached ? error.scope : Promise.reject(error)),
      );
    return reached?.find(name)?.value.type;
  }
}

/** Stands for a variable where only types matter. */
export function typedOnly(type: KType): KValue {
  return { expr: { ...constant(null), type: OBJECT_TYPE }, type };
}
