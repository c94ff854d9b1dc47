// What javac knew of a variable and the class file does not tell. The declaration in the source is checked to find out.
import type { SourceFile } from '../../../sources/sourceFile';
import { mapInOrder } from '../../../util/async';
import { NULL } from '../../../jdwp/values';
import { ifUnanswered } from '../../classes';
import { asProblem, Problem } from '../../problem';
import { declarationsAround, type Declaration, type SourceDeclarations } from '../../syntax/sourceDeclarations';
import type { Expr, Local } from '../../tree';
import { descriptorOf, keyOf, partsOfType, type Type } from '../../types';
import type { Declared } from '../environment';
import type { Checker, Scope } from '../scope';

/** A generated file would take too long. */
const MAX_SOURCE_LENGTH = 1_000_000;
const NOTHING_DECLARED: SourceDeclarations = { locals: [], fields: [] };

const parsed = new WeakMap<SourceFile, Map<number, SourceDeclarations>>();

/** Ends a check that has come to its marker. */
class Reached extends Error {
  constructor(readonly local: Local | undefined) {
    super('The marker has been reached.');
  }
}

/** Whether the word stands before the name in a declaration. It saves parsing the file for most names. */
export function mayDeclare(file: SourceFile, word: 'final' | 'var', name: string): boolean {
  const between = word === 'final' ? String.raw`[^;{}()]*?[\s,]` : String.raw`\s+`;
  return new RegExp(String.raw`\b${word}\b${between}${name.replaceAll('$', '\\$')}\s*[=:]`).test(file.code);
}

/** One line of a source file. */
export class SourceTypes {
  private readonly range: readonly [number, number];
  private readonly checked = new Map<Declaration, Local | undefined>();

  /** `scopeWith` gives a scope at the frame in which only `declared` finds local variables. */
  constructor(
    private readonly file: SourceFile,
    private readonly line: number,
    private readonly scopeWith: (declared: Declared) => Scope,
    private readonly compiledType: (name: string) => Promise<Type | undefined>,
  ) {
    const starts = [0, ...[...file.text.matchAll(/\r\n?|\n/g)].map(({ 0: end, index }) => index + end.length)];
    this.range = [starts[line - 1] ?? -1, (starts[line] ?? file.text.length + 1) - 1];
  }

  /** Whether a local variable of this name is in scope on the line. Undefined if the source cannot tell, or may be of another version. */
  declares(name: string): boolean | undefined {
    return this.file.isLibrary || this.declarations() === NOTHING_DECLARED ? undefined : this.inScope(name).length > 0;
  }

  /** Undefined unless the declarations in scope on this line that fit the class file agree. */
  local(name: string, descriptor?: string): Promise<Local | undefined> {
    const [start, end] = this.range;
    const all = this.inScope(name);
    // One in an inner class hides one that ends later.
    const isHidden = (outer: Declaration): boolean =>
      all.some((inner) => outer.from < inner.from && inner.from < start && end < inner.to);
    return this.agreed(
      all.filter((each) => !isHidden(each)),
      descriptor,
    );
  }

  field(className: string, name: string, descriptor: string): Promise<Local | undefined> {
    const all = this.declarations().fields.filter((each) => each.name === name && each.className === className);
    return this.agreed(all, descriptor);
  }

  private inScope(name: string): Declaration[] {
    const [start, end] = this.range;
    return this.declarations().locals.filter((each) => each.name === name && each.from <= end && start <= each.to);
  }

  private async agreed(
    declarations: readonly Declaration[],
    descriptor: string | undefined,
  ): Promise<Local | undefined> {
    const found = await mapInOrder(declarations, (each) => this.check(each));
    const fitting = found.filter((local) => !local || !descriptor || erasuresOf(local.type).includes(descriptor));
    const [first] = fitting;
    const isAlike = (other: Local | undefined): boolean =>
      other === first ||
      (first !== undefined && other !== undefined && !other.constant && keyOf(other.type) === keyOf(first.type));
    return fitting.every(isAlike) ? first : undefined;
  }

  private declarations(): SourceDeclarations {
    const { file, line } = this;
    const byLine = parsed.get(file) ?? new Map<number, SourceDeclarations>();
    let known = byLine.get(line);
    try {
      known ??=
        file.isJava && file.text.length <= MAX_SOURCE_LENGTH ? declarationsAround(file.text, this.range) : undefined;
    } catch (error) {
      asProblem(error);
    }
    parsed.set(file, byLine.set(line, known ?? NOTHING_DECLARED));
    return known ?? NOTHING_DECLARED;
  }

  private async check(declaration: Declaration): Promise<Local | undefined> {
    if (this.checked.has(declaration)) return this.checked.get(declaration);
    this.checked.set(declaration, undefined);
    const { name, probe, marker } = declaration;
    const scope = this.scopeWith((other, at) => this.variableAt(other, at));
    const { checker } = scope;
    const spy: Checker = {
      prepare: (node, inner) =>
        node === marker ? Promise.reject(new Reached(inner.find(name))) : checker.prepare(node, inner),
      statements: (nodes, inner) =>
        nodes === marker ? Promise.reject(new Reached(inner.find(name))) : checker.statements(nodes, inner),
    };
    const local = await spy.statements(probe, scope.withChecker(spy)).then(
      () => undefined,
      (error: unknown) => (error instanceof Reached ? error.local : ifUnanswered(error)),
    );
    this.checked.set(declaration, local);
    return local;
  }

  private async variableAt(name: string, at: number): Promise<Expr | undefined> {
    const declaration = this.declarations().locals.findLast(
      (each) => each.name === name && each.from <= at && at <= each.to,
    );
    if (!declaration) return undefined;
    const [start, end] = this.range;
    const type = declaration.from <= end && start <= declaration.to ? await this.compiledType(name) : undefined;
    const local: Local | undefined = type ? { name, type } : await this.check(declaration);
    if (!local) throw new Problem(at, `The type of ${name} is not known.`);
    return local.constant ?? { kind: 'known', value: NULL, type: local.type };
  }
}

/** Which of an intersection's interfaces is its erasure is up to the compiler. */
function erasuresOf(type: Type): string[] {
  return (type.kind === 'class' ? partsOfType(type) : [type]).map(descriptorOf);
}
