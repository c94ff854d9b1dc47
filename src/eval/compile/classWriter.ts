import { CLASS_MAGIC } from '../../java/classfile/classFile';
import { ByteWriter } from '../../util/bytes';
import { PoolWriter } from './poolWriter';

/** By name. One that is undefined is left out. */
export type Attributes = Readonly<Record<string, ByteWriter | undefined>>;

export interface ClassHead {
  readonly version: number;
  readonly modifiers: number;
  readonly name: string;
  readonly superclass: string;
  readonly interfaces?: readonly string[];
}

export interface MemberHead {
  readonly modifiers: number;
  readonly name: string;
  readonly descriptor: string;
  readonly generic?: string;
}

/** Writes a class file (JVMS 4.1). */
export class ClassWriter {
  readonly pool = new PoolWriter();
  private readonly fields: ByteWriter[] = [];
  private readonly methods: ByteWriter[] = [];

  field(head: MemberHead): void {
    this.fields.push(this.member(head, {}));
  }

  method(head: MemberHead, attributes: Attributes): void {
    this.methods.push(this.member(head, attributes));
  }

  signature(generic: string | undefined): Attributes {
    return { Signature: generic ? new ByteWriter().u2(this.pool.utf8(generic)) : undefined };
  }

  attributes(attributes: Attributes): ByteWriter {
    const written = Object.entries(attributes).flatMap(([name, content]) =>
      content ? new ByteWriter().u2(this.pool.utf8(name)).s4(content.length).bytes(content.toBuffer()) : [],
    );
    return table(written);
  }

  finish({ version, modifiers, name, superclass, interfaces = [] }: ClassHead, attributes: Attributes = {}): Buffer {
    const { pool } = this;
    const body = new ByteWriter().u2(modifiers).u2(pool.class(name)).u2(pool.class(superclass));
    const implemented = table(interfaces.map((each) => new ByteWriter().u2(pool.class(each))));
    for (const part of [implemented, table(this.fields), table(this.methods), this.attributes(attributes)])
      body.bytes(part.toBuffer());
    return pool.writeTo(new ByteWriter().s4(CLASS_MAGIC).u2(0).u2(version)).bytes(body.toBuffer()).toBuffer();
  }

  private member({ modifiers, name, descriptor, generic }: MemberHead, attributes: Attributes): ByteWriter {
    const head = new ByteWriter().u2(modifiers).u2(this.pool.utf8(name)).u2(this.pool.utf8(descriptor));
    return head.bytes(this.attributes({ ...this.signature(generic), ...attributes }).toBuffer());
  }
}

export function table(items: readonly ByteWriter[]): ByteWriter {
  return items.reduce((all, item) => all.bytes(item.toBuffer()), new ByteWriter().u2(items.length));
}
