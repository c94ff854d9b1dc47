/** A primitive type, by its letter in a JVM descriptor. */
export type PrimitiveTag = 'Z' | 'B' | 'C' | 'S' | 'I' | 'J' | 'F' | 'D';

export type Primitive =
  | { readonly tag: 'Z'; readonly value: boolean }
  | { readonly tag: 'B' | 'C' | 'S' | 'I' | 'F' | 'D'; readonly value: number }
  | { readonly tag: 'J'; readonly value: bigint };

export const PRIMITIVES: Readonly<Record<PrimitiveTag, { name: string; box: string; widensTo: string }>> = {
  Z: { name: 'boolean', box: 'java.lang.Boolean', widensTo: '' },
  B: { name: 'byte', box: 'java.lang.Byte', widensTo: 'SIJFD' },
  C: { name: 'char', box: 'java.lang.Character', widensTo: 'IJFD' },
  S: { name: 'short', box: 'java.lang.Short', widensTo: 'IJFD' },
  I: { name: 'int', box: 'java.lang.Integer', widensTo: 'JFD' },
  J: { name: 'long', box: 'java.lang.Long', widensTo: 'FD' },
  F: { name: 'float', box: 'java.lang.Float', widensTo: 'D' },
  D: { name: 'double', box: 'java.lang.Double', widensTo: '' },
};

const TAGS = Object.keys(PRIMITIVES) as PrimitiveTag[];

export function isPrimitiveTag(tag: string): tag is PrimitiveTag {
  return Object.hasOwn(PRIMITIVES, tag);
}

export function primitiveNamed(name: string): PrimitiveTag | undefined {
  return TAGS.find((tag) => PRIMITIVES[tag].name === name);
}

export function isBoxingCall(className: string, methodName: string): boolean {
  return primitiveBoxedBy(className) !== undefined && /^(valueOf|\w+Value)$/.test(methodName);
}

export function primitiveBoxedBy(className: string): PrimitiveTag | undefined {
  return TAGS.find((tag) => PRIMITIVES[tag].box === className);
}

/** Identity or a widening primitive conversion (JLS 5.1.2). */
export function widens(from: PrimitiveTag, to: PrimitiveTag): boolean {
  return from === to || PRIMITIVES[from].widensTo.includes(to);
}

export function int(value: number): Primitive {
  return { tag: 'I', value };
}

export function boolean(value: boolean): Primitive {
  return { tag: 'Z', value };
}

export function zeroOf(tag: PrimitiveTag): Primitive {
  return tag === 'Z' ? boolean(false) : tag === 'J' ? { tag, value: 0n } : { tag, value: 0 };
}
