// From the names that Kotlin's compiler makes up to those of the source.
import { packageOf, withoutPackage } from './descriptors';

/** A hash of the signature has seven characters. A word of a test's name, as in `is non-numeric`, is all lower case. */
const MANGLING = /-(impl\d*|(?![a-z]{7}$)[\w-]{7})$/;
const KEYWORDS = new Set(
  (
    'as break class continue do else false for fun if in interface is null object package return super this throw ' +
    'true try typealias typeof val var when while'
  ).split(' '),
);

/** A function that takes or gives a value class has a suffix. */
export function unmangled(name: string): string {
  return name.replace(MANGLING, '');
}

/** As the name must be written in an expression. */
export function quoted(name: string): string {
  return /^[\p{L}_$][\p{L}\p{Nd}_$]*$/u.test(name) && !KEYWORDS.has(name) ? name : `\`${name}\``;
}

/** The class and function in which a lambda is written, from a name such as `shop.Till$charge$due$1`. */
export function homeOf(lambdaClass: string): { className: string; functionName: string | undefined } {
  const [outermost = '', ...rest] = withoutPackage(lambdaClass).split('$');
  const nested = outermost.endsWith('Kt') ? 0 : rest.findIndex((part) => !/^\p{Lu}/u.test(part));
  const className = [outermost, ...(nested < 0 ? rest : rest.slice(0, nested))].join('$');
  const [packageName, name = ''] = [packageOf(lambdaClass), rest[nested]];
  return {
    className: packageName ? `${packageName}.${className}` : className,
    functionName: /^\d*$/.test(name) ? undefined : name,
  };
}

export type SourceName = { readonly valueClass?: string } & Readonly<
  | { kind: 'hidden' }
  | { kind: 'variable'; name: string; isDelegate: boolean }
  /** `label` is undefined where only the place tells it. */
  | { kind: 'receiver'; label: string | undefined }
  /** The object of a class, which is the label. */
  | { kind: 'instance' }
>;

const HIDDEN = /^<|^\$(\$|(tmp|noName_|dirty|changed|composer|default|stable)\d*$|constructor_marker$|dstr\$)/;
const OF_VALUE_CLASS = /^\$?\$v\$c\$(.*?)\$-(.*)\$\d+$/;

/** What a variable, or a field that keeps a captured one, is in the source. */
export function sourceNameOf(compiled: string): SourceName {
  const [, valueClass, inner] = OF_VALUE_CLASS.exec(compiled) ?? [];
  if (valueClass && inner)
    return { ...sourceNameOf(inner === 'this' ? '$this' : inner), valueClass: valueClass.replaceAll('-', '.') };
  const name = compiled
    .replace(/(\$inlined(\$\d+)?|\$inline_fun)+$/, '')
    .replace(/_u([\da-f]{2})/g, (whole, code: string) =>
      compiled.startsWith('$') && /^[23]/.test(code) ? String.fromCharCode(parseInt(code, 16)) : whole,
    );
  if (name === '<set-?>') return { kind: 'variable', name: 'value', isDelegate: false };
  if (HIDDEN.test(name)) return { kind: 'hidden' };
  if (/^(\$this|\$?this_|\$?this\$\d+)$/.test(name)) return { kind: 'instance' };
  const [isReceiver, label] = /^\$(?:this[$_](.+)|receiver)$/.exec(name) ?? [];
  if (isReceiver)
    return { kind: 'receiver', label: !label || /lambda[$-]\d/.test(label) ? undefined : unmangled(label) };
  const plain = name.replace(/^\$/, '').replace(/\$delegate(\$\d+)?$/, '');
  // A second captured variable of one name gets a number.
  const own = name.startsWith('$') ? plain.replace(/\$\d+$/, '') : plain;
  return { kind: 'variable', name: own, isDelegate: /\$delegate(\$\d+)?$/.test(name) };
}
