// The heads of a Kotlin file's classes and functions, in the terms of Java's, and like those found without a parser.
import type { MethodHead, TypeHead } from '../typeHeads';

export interface FunctionHead extends MethodHead {
  /** The text between its parentheses. */
  readonly parameters: string;
  readonly hasReceiver: boolean;
}

/** Besides Kotlin's own modifiers, it has `static`, `abstract` and `public` where the class file would. */
export interface KotlinType extends TypeHead {
  readonly methods: readonly FunctionHead[];
  readonly nested: readonly KotlinType[];
}

export interface KotlinMembers {
  readonly methods: FunctionHead[];
  readonly nested: KotlinType[];
}

interface Token {
  readonly text: string;
  readonly offset: number;
}

type Draft<T> = { -readonly [K in keyof T]: T[K] };
type Marks = Pick<TypeHead, 'annotations' | 'modifiers'>;

const TOKEN = /`[^`\r\n]*`|[\p{ID_Continue}$]+|->|::|\S/gu;
const NAME = /^(`.+`$|[\p{ID_Start}_$])/u;
const MODIFIER =
  /^(public|private|protected|internal|abstract|sealed|open|final|override|inner|data|value|enum|annotation|companion|suspend|inline|tailrec|operator|infix|external|expect|actual|const|lateinit)$/;
const DECLARATION = /^(class|interface|object|fun|val|var|typealias|init)$/;
const CLOSING: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
/** Deeper than anyone writes, and not so deep that the stack overflows. */
const MAX_DEPTH = 50;

/** The top-level functions and types. `code` has no comments or literals. */
export function kotlinHeadsIn(code: string): KotlinMembers {
  return new HeadReader(code).members(0);
}

class HeadReader {
  private readonly tokens: readonly Token[];
  /** The names of `import a.B as C`, by alias. */
  private readonly aliases: ReadonlyMap<string | undefined, string | undefined>;
  private at = 0;

  constructor(private readonly code: string) {
    this.tokens = [...code.matchAll(TOKEN)].map((match) => ({ text: match[0], offset: match.index }));
    const renamed = code.matchAll(/^[ \t]*import[ \t]+(\S+)[ \t]+as[ \t]+([^\s;]+)/gm);
    this.aliases = new Map([...renamed].map(([, name, alias]) => [alias, name]));
  }

  /** Reads up to the brace that closes the class, and takes it. */
  members(depth: number): KotlinMembers {
    const found: KotlinMembers = { methods: [], nested: [] };
    let [annotations, modifiers]: [string[], string[]] = [[], []];
    /** A declaration lasts until the next one begins, since an expression has no mark at its end. */
    let current: { end: number } | undefined;
    while (this.at < this.tokens.length) {
      const text = this.peek();
      if (text === '}' && depth > 0) return (this.at++, found);
      if (text === '@' && !this.isLabel()) annotations.push(...this.annotation());
      else if (MODIFIER.test(text) || (text === 'fun' && this.peek(1) === 'interface')) modifiers.push(this.take());
      else {
        const isDeclared = DECLARATION.test(text) && !/^(\.|::)$/.test(this.peek(-1));
        if (!isDeclared) this.skip();
        else if (text === 'fun') current = this.function({ annotations, modifiers }, found) ?? current;
        else if (/^(class|interface|object)$/.test(text))
          current = this.type({ annotations, modifiers }, found, depth) ?? current;
        else current = void this.at++;
        if (current) current.end = this.endOfLast();
        [annotations, modifiers] = [[], []];
      }
    }
    return found;
  }

  /** Undefined for an anonymous one. */
  private function(marks: Marks, into: KotlinMembers): Draft<FunctionHead> | undefined {
    for (this.at++; this.at < this.tokens.length && !DECLARATION.test(this.peek()) && !/^[{}=]$/.test(this.peek());) {
      const [name, beforeName, opening] = [this.tokens[this.at - 1] as Token, this.peek(-2), this.tokens[this.at]];
      if (this.peek() === '<') this.skipTypeArguments();
      else this.skip();
      // Parentheses may also stand around the type of the receiver.
      if (opening?.text !== '(' || /^[.?]$/.test(this.peek())) continue;
      if (name.text === 'fun' || !NAME.test(name.text)) return undefined;
      const parameters = this.code.slice(opening.offset + 1, this.endOfLast() - 1).trim();
      const head = {
        ...this.headOf(name, marks),
        parameters,
        hasParameters: parameters !== '',
        hasReceiver: beforeName === '.',
        isVoid: this.peek() === ':' ? this.peek(1) === 'Unit' : this.peek() !== '=',
      };
      into.methods.push(head);
      return head;
    }
    return undefined;
  }

  /** Undefined for an object expression. */
  private type(marks: Marks, into: KotlinMembers, depth: number): Draft<KotlinType> | undefined {
    const keyword = this.tokens[this.at++] as Token;
    const has = (modifier: string): boolean => marks.modifiers.includes(modifier);
    const isNamed = NAME.test(this.peek()) && !this.beginsDeclaration();
    if (!isNamed && !has('companion')) return undefined;
    const name = isNamed ? (this.tokens[this.at++] as Token) : { text: 'Companion', offset: keyword.offset };
    const supertypes = this.supertypes();
    const body = this.peek() === '{' && depth < MAX_DEPTH ? (this.at++, this.members(depth + 1)) : undefined;
    const modifiers = [
      // The class file of a private top-level class is open to its package.
      ...marks.modifiers.filter((each) => each !== 'private' || depth > 0),
      ...(has('inner') ? [] : ['static']),
      ...(has('sealed') ? ['abstract'] : []),
    ];
    const head = {
      ...this.headOf(name, { ...marks, modifiers }),
      kind: ['enum', 'annotation', 'companion'].find(has) ?? keyword.text,
      supertypes,
      methods: body?.methods ?? [],
      nested: body?.nested ?? [],
    };
    into.nested.push(head);
    return head;
  }

  /** Reads the rest of a class's head. */
  private supertypes(): string[] {
    const names: string[] = [];
    let isConstraint = false;
    while (this.at < this.tokens.length && !/^[{};]$/.test(this.peek()) && !this.beginsDeclaration()) {
      const text = this.peek();
      isConstraint ||= text === 'where';
      if (text === '<') this.skipTypeArguments();
      else this.skip();
      if (/^[:,]$/.test(text) && !isConstraint && NAME.test(this.peek())) names.push(this.qualifiedName());
    }
    return names;
  }

  /** Looks past annotations and modifiers, which a primary constructor may have too. */
  private beginsDeclaration(): boolean {
    const start = this.at;
    while (this.peek() === '@' || MODIFIER.test(this.peek()))
      void (this.peek() === '@' ? this.annotation() : this.at++);
    const isSo = DECLARATION.test(this.peek());
    this.at = start;
    return isSo;
  }

  /** The simple names in `@A`, `@get:a.B(…)` or `@[A B]`. */
  private annotation(): string[] {
    this.at += this.peek(2) === ':' ? 3 : 1;
    const one = (): string => {
      const name = this.qualifiedName();
      if (this.peek() === '(' && this.tokens[this.at]?.offset === this.endOfLast()) this.skip();
      return name.slice(name.lastIndexOf('.') + 1);
    };
    if (this.peek() !== '[') return NAME.test(this.peek()) ? [one()] : [];
    const names: string[] = [];
    for (this.at++; NAME.test(this.peek());) names.push(one());
    if (this.peek() === ']') this.at++;
    return names;
  }

  private qualifiedName(): string {
    const first = this.take();
    let name = this.aliases.get(first) ?? first;
    while (this.peek() === '.' && NAME.test(this.peek(1))) name += this.take() + this.take();
    return name.replaceAll('`', '');
  }

  private headOf(
    { text, offset }: Token,
    { annotations, modifiers }: Marks,
  ): Omit<MethodHead, 'isVoid' | 'hasParameters'> {
    const isPublic = !modifiers.some((each) => each === 'private' || each === 'protected');
    const all = isPublic ? [...modifiers, 'public'] : modifiers;
    return { name: text.replaceAll('`', ''), offset, end: offset + text.length, annotations, modifiers: all };
  }

  /** As in `this@outer`. */
  private isLabel(): boolean {
    return this.tokens[this.at]?.offset === this.endOfLast() && NAME.test(this.peek(-1));
  }

  /** A token, or all up to the bracket that closes it. */
  private skip(): void {
    const opening = this.take();
    const closing = Object.hasOwn(CLOSING, opening) && CLOSING[opening];
    for (let depth = closing ? 1 : 0; depth > 0 && this.at < this.tokens.length;) {
      const text = this.take();
      depth += text === opening ? 1 : text === closing ? -1 : 0;
    }
  }

  private skipTypeArguments(): void {
    let depth = 0;
    do {
      const text = this.take();
      depth += text === '<' ? 1 : text === '>' ? -1 : 0;
    } while (depth > 0 && !/^[{}]?$/.test(this.peek()));
  }

  private peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? '';
  }

  private take(): string {
    return this.tokens[this.at++]?.text ?? '';
  }

  private endOfLast(): number {
    const last = this.tokens[Math.min(this.at, this.tokens.length) - 1];
    return last ? last.offset + last.text.length : 0;
  }
}
