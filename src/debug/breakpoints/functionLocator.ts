import { Access, parseMethodDescriptor, typeName } from '../../java/descriptors';
import { orMissing } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import { UserError } from '../../util/errors';
import { codeOf } from '../../vm/types/methodMirror';
import { isSynthetic, type MethodInfo, type TypeMirror } from '../../vm/types/typeMirror';
import { bodyStartOf } from '../methodBodies';
import type { ClassQuery } from '../classWatch';
import type { Locator } from './locator';

const FORM = /^([\p{ID_Continue}$.]+)(?:#|\.|::)([\p{ID_Continue}$]+|<init>|<clinit>)\s*(?:\((.*)\))?$/u;

/** Whether a name as the user wrote it, simple or qualified and nested with `.` or `$`, means this class. */
export function namesClass(written: string, className: string): boolean {
  const dotted = (name: string): string => `.${name.replaceAll('$', '.')}`;
  return dotted(className).endsWith(dotted(written));
}

/** Places a function breakpoint at the first instruction of each matching method. Entry events would slow the whole VM. */
export class FunctionLocator implements Locator {
  readonly classes: ClassQuery;
  private readonly className: string;
  private readonly methodName: string;
  private readonly parameters: readonly string[] | undefined;

  constructor(name: string) {
    const [, className, methodName, parameters] = FORM.exec(name.trim()) ?? [];
    if (!className || !methodName)
      throw new UserError(
        `"${name}" does not name a method. Write Type#method, Type.method(int, String) or Type#<init>.`,
      );
    const simpleName = className.replace(/^.*[.$]/, '');
    this.className = className;
    this.methodName = methodName === 'new' || methodName === simpleName ? '<init>' : methodName;
    this.parameters = parameters === undefined ? undefined : parameterTypes(parameters);
    this.classes = {
      key: `type ${className}`,
      patterns: [{ name: `*${simpleName}` }],
      mayBe: (candidate) => namesClass(className, candidate),
    };
  }

  async locate(types: readonly TypeMirror[]): ReturnType<Locator['locate']> {
    const waiting = `No class ${this.className} has been loaded yet.`;
    if (types.length === 0) return { status: { state: 'pending', message: waiting }, locations: [] };
    const declared = (await Promise.all(types.map((type) => type.methods().catch(orMissing([])))))
      .flat()
      .filter((method) => !isSynthetic(method));
    const named = declared.filter(({ name }) => name === this.methodName);
    const matching = named.filter((method) => this.takesParameters(method));
    const withCode = matching.filter(({ modifiers }) => !(modifiers & (Access.abstract | Access.native)));
    if (withCode.length > 0)
      return {
        status: { state: 'bound' },
        locations: await Promise.all(withCode.map(startOf)),
      };

    const overloads = named.map((method) => `${method.name}(${parametersOf(method).join(', ')})`);
    const choices = [...new Set(named.length > 0 ? overloads : declared.map(({ name }) => name))]
      .slice(0, 20)
      .join(', ');
    const message =
      matching.length > 0
        ? `${this.className}.${this.methodName} is abstract or native, so it has no code. Name a class that implements it.`
        : `${this.className} declares no such method ${this.methodName}. It has: ${choices}.`;
    return { status: { state: 'failed', message }, locations: [] };
  }

  private takesParameters(method: MethodInfo): boolean {
    if (!this.parameters) return true;
    // The constructor of an inner class has a first parameter that the source does not show.
    const actual = parametersOf(method);
    const owner = typeName(method.owner.knownSignature ?? '');
    const hidden = method.name !== '<init>' ? 0 : owner.startsWith(`${actual[0]}$`) ? 1 : 0;
    const fits = (types: readonly string[]): boolean =>
      types.length === this.parameters?.length &&
      this.parameters.every((written, index) => namesClass(written, types[index] ?? ''));
    return fits(actual) || fits(actual.slice(hidden));
  }
}

/** A Kotlin suspend function that can be overridden has its code in a static method, which takes the object first. */
async function startOf(method: MethodInfo): Promise<Location> {
  const signature = `(${await method.owner.signature()}${method.signature.slice(1)}`;
  const moved = (await method.owner.methods()).find(
    (each) => each.name === `${method.name}$suspendImpl` && each.signature === signature,
  );
  const code = codeOf(moved ?? method);
  return code.location(await bodyStartOf(code));
}

function parametersOf(method: MethodInfo): string[] {
  return parseMethodDescriptor(method.signature).parameters.map(typeName);
}

/** Type arguments and parameter names are dropped, so that a signature can be pasted from the source. */
function parameterTypes(list: string): string[] {
  let erased = list;
  for (let previous = ''; previous !== erased;) [previous, erased] = [erased, erased.replace(/<[^<>]*>/g, '')];
  const types = erased
    .replace(/\s*(\.\.\.|\[\s*\])/g, '[] ')
    .replace(/\] \[/g, '][')
    .split(',');
  return types.flatMap((parameter) => /^\s*(?:final\s+)?(\S+)/.exec(parameter)?.[1] ?? []);
}
