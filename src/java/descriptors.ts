// Erased JVM descriptors (JVMS 4.3), which JDWP calls signatures.
import { isPrimitiveTag, PRIMITIVES } from './primitives';

export const OBJECT = 'Ljava/lang/Object;';
export const STRING = 'Ljava/lang/String;';

/** The JVM's own limit. */
export const MAX_DIMENSIONS = 255;

interface MethodDescriptor {
  readonly parameters: readonly string[];
  readonly returns: string;
}

export function parseMethodDescriptor(descriptor: string): MethodDescriptor {
  const match = /^\(((?:\[*(?:[ZBCSIJFD]|L[^;]+;))*)\)(\[*(?:[ZBCSIJFDV]|L[^;]+;))$/.exec(descriptor);
  if (!match) throw new RangeError(`Malformed method descriptor: ${descriptor.slice(0, 200)}`);
  return { parameters: match[1]?.match(/\[*(?:L[^;]+;|.)/g) ?? [], returns: match[2] as string };
}

/** `Ljava/util/Map$Entry;` gives `java.util.Map$Entry`, and `[I` gives `int[]`. */
export function typeName(descriptor: string): string {
  if (descriptor.startsWith('[')) {
    const element = descriptor.replace(/^\[+/, '');
    return typeName(element) + '[]'.repeat(descriptor.length - element.length);
  }
  if (isPrimitiveTag(descriptor)) return PRIMITIVES[descriptor].name;
  if (descriptor === 'V') return 'void';
  // The suffix of a hidden class follows a dot in its descriptor and a slash in its name.
  return descriptor.slice(1, -1).replace(/[./]/g, (separator) => (separator === '/' ? '.' : '/'));
}

export function classDescriptor(className: string): string {
  return `L${className.replace(/[./]/g, (separator) => (separator === '/' ? '.' : '/'))};`;
}

export function withoutPackage(className: string): string {
  return className.slice(className.lastIndexOf('.') + 1);
}

/** `(ILjava/lang/String;)V` gives `int, String`. */
export function parameterList(descriptor: string): string {
  return parseMethodDescriptor(descriptor)
    .parameters.map((each) => withoutPackage(typeName(each)))
    .join(', ');
}

export function packageOf(className: string): string {
  return className.slice(0, Math.max(0, className.lastIndexOf('.')));
}

export function isReferenceDescriptor(descriptor: string): boolean {
  return descriptor.startsWith('L') || descriptor.startsWith('[');
}

/** How many local variable or operand stack slots a value takes. */
export function slotsOf(descriptor: string): number {
  return descriptor === 'V' ? 0 : descriptor === 'J' || descriptor === 'D' ? 2 : 1;
}

export const Access = {
  public: 0x1,
  private: 0x2,
  protected: 0x4,
  static: 0x8,
  final: 0x10,
  synchronized: 0x20,
  bridge: 0x40,
  varargs: 0x80,
  native: 0x100,
  interface: 0x200,
  abstract: 0x400,
  /** The class file's flag, and the high bits with which JDWP marks the same thing. */
  synthetic: 0xf0001000 | 0,
  enum: 0x4000,
} as const;

export const JDK_PACKAGES: readonly string[] = ['java.', 'javax.', 'jdk.', 'sun.', 'com.sun.'];

export function isJdkClass(className: string): boolean {
  return JDK_PACKAGES.some((prefix) => className.startsWith(prefix));
}

/** Kotlin copies a class that an inline function declares, to put the caller's lambda into it. */
export function isCopiedClass(className: string): boolean {
  return className.includes('$$inlined$');
}
