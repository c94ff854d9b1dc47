// A program that is edited at random. What it prints depends only on its source, also where old objects do the work.

const TYPES = ['int', 'long', 'double', 'String', 'char', 'float'];
const ACCESS = ['private', 'private', '', 'protected', 'public'];
/** A method calls only those of lower tiers. */
const TIERS = 3;
const COLORS = ['RED', 'GREEN', 'BLUE'];
/** Each class with the file that it is in. */
const FILES = {
  Base: 'lib/Base',
  Shop: 'app/Shop',
  Inner: 'app/Shop',
  Nested: 'app/Shop',
  Other: 'app/Other',
  Tool: 'app/Tool',
};
const CLASSES = Object.keys(FILES);

export const MAIN = `package app;
import java.util.*;
import java.util.function.Supplier;
public class Main {
  static final Map<String, Supplier<String>> FIRST = new HashMap<>();
  static final Shop OLDEST = new Shop();
  /** Each job is done by the first object that was made for it. */
  public static String round() {
    StringBuilder text = new StringBuilder(OLDEST.all() + " " + new Shop().all() + " " + new Other().all());
    for (Supplier<String> job : new Shop().jobs(3, 40)) {
      String name = job.get().split(":")[0];
      FIRST.putIfAbsent(name, job);
      text.append(" ").append(FIRST.get(name).get()).append("=").append(job.get());
    }
    return text.toString();
  }
  public static void main(String[] args) {
    Scanner input = new Scanner(System.in);
    for (int count = 0; input.hasNextLine(); input.nextLine()) {
      String text;
      try { text = round(); } catch (Throwable thrown) { text = thrown + " " + Arrays.toString(thrown.getStackTrace()); }
      System.out.println("round " + count++ + " " + text + " end");
    }
  }
}`;

export class EditedProgram {
  members = [];
  jobs = [];
  ids = 0;
  /** The parameters of these constructors. */
  arity = { Inner: 1, Nested: 1 };
  hasOverride = true;

  constructor(seed) {
    this.state = seed * 2654435761 + 1;
    for (let count = 0; count < 12; count++) this.addMember();
    for (let count = 0; count < 5; count++) this.addJob();
  }

  below(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Makes a few changes at once, and tells which. */
  edit() {
    const before = new Map(this.jobs.map((job) => [job, this.jobText(job)]));
    const changes = Array.from({ length: 1 + this.below(3) }, () => this.pick(MEMBER_EDITS));
    for (const change of changes) this[change]();
    const touched = this.jobs.filter((job) => before.get(job) !== this.jobText(job));
    // Jobs that all change at once cannot be told apart, by anyone.
    if (touched.length > 1) for (const job of touched) job.id = ++this.ids;
    if (touched.length === 0) this[changes[changes.push(this.pick(JOB_EDITS)) - 1]]();
    return changes.join(', ');
  }

  addMember() {
    const owner = this.pick([...CLASSES, 'Shop', 'Shop']);
    const isField = owner !== 'Tool' && this.below(3) === 0;
    const type = this.pick(TYPES);
    const member = {
      id: ++this.ids,
      owner,
      isField,
      type,
      types: [type],
      value: this.below(90),
      tier: this.below(TIERS),
    };
    member.isStatic = owner !== 'Inner' && this.below(3) === 0;
    member.access = owner === 'Tool' ? 'public' : this.pick(ACCESS);
    member.isSynchronized = owner !== 'Tool' && this.below(5) === 0;
    member.terms = this.terms(member.tier);
    this.members.splice(this.below(this.members.length + 1), 0, member);
  }

  removeMember() {
    if (this.members.length > 6) this.members.splice(this.below(this.members.length), 1);
  }

  changeBody() {
    const method = this.pick(this.members.filter(({ isField }) => !isField));
    method?.terms.splice(this.below(3), this.below(2), this.term(method.tier, 2));
    if (method?.terms.length > 4) method.terms.shift();
  }

  reverseBody() {
    this.pick(this.members).terms.reverse();
  }

  /** Never back to an earlier one: objects that were made in between would lack that field's value. */
  changeType() {
    const member = this.pick(this.members);
    member.type = this.pick(TYPES.filter((type) => !member.types.includes(type))) ?? member.type;
    member.types.push(member.type);
  }

  changeAccess() {
    const member = this.pick(this.members);
    if (member.owner !== 'Tool') member.access = this.pick(ACCESS);
  }

  changeStatic() {
    const member = this.pick(this.members);
    if (!member.isField && member.owner !== 'Inner') member.isStatic = !member.isStatic;
  }

  synchronize() {
    const member = this.pick(this.members);
    member.isSynchronized = member.owner !== 'Tool';
  }

  pullUp() {
    const method = this.pick(this.members.filter(({ owner, isField }) => owner === 'Shop' && !isField));
    if (method) Object.assign(method, { owner: 'Base', access: this.pick(['protected', 'public']) });
  }

  changeConstructor() {
    this.arity[this.pick(['Inner', 'Nested'])] = this.below(4);
  }

  toggleOverride() {
    this.hasOverride = !this.hasOverride;
  }

  addJob() {
    const captures = ['this', 'a', 'b'].filter(() => this.below(2) === 0);
    const job = { id: ++this.ids, isClass: this.below(3) === 0, captures, term: this.term(TIERS, 0) };
    this.jobs.splice(this.below(this.jobs.length + 1), 0, job);
  }

  removeJob() {
    if (this.jobs.length > 2) this.jobs.splice(this.below(this.jobs.length), 1);
  }

  replaceJob() {
    this.removeJob();
    this.addJob();
  }

  moveJob() {
    const [job] = this.jobs.splice(this.below(this.jobs.length), 1);
    this.jobs.splice(this.below(this.jobs.length + 1), 0, job);
  }

  changeJob() {
    this.pick(this.jobs).term = this.term(TIERS, 0);
  }

  captureLess() {
    const job = this.pick(this.jobs);
    job.captures.splice(this.below(job.captures.length), 1);
    if (!job.isClass) job.captures.reverse();
  }

  terms(tier) {
    return Array.from({ length: 1 + this.below(3) }, () => this.term(tier, 2));
  }

  term(tier, depth) {
    const usable = this.members.filter((member) => member.isField || member.tier < tier);
    if (depth > 0 && this.below(2) === 0)
      return { kind: this.pick(WRAPPERS), inner: this.term(tier, depth - 1), colors: [this.pick(COLORS), ...COLORS] };
    const kind = usable.length > 0 && this.below(4) > 0 ? this.pick(['use', 'use', 'reference']) : this.pick(LEAVES);
    return { kind, member: this.pick(usable), value: this.below(90) };
  }

  /** An int. `place` has the class of the code, and the expression for its instance if there is one. */
  text(term, place) {
    const { kind, inner, member, value, colors } = term;
    const name = `v${(place.depth = (place.depth ?? 0) + 1)}`;
    const within = (more) => this.text(inner, { ...place, ...more });
    const isInShop = place.self && place.owner === 'Shop';
    if (kind === 'lambda')
      return `((java.util.function.IntUnaryOperator) ${name} -> ${name} + ${within()}).applyAsInt(2)`;
    if (kind === 'anonymous')
      return `new java.util.function.IntSupplier() { public int getAsInt() { return 1 + ${within()}; } }.getAsInt()`;
    if (kind === 'subclass')
      return `new Thread() { int ${name} = 2; private int get() { return ${name} * ${within()}; } }.get()`;
    if (kind === 'choice') return `(p > 1 ? ${within()} : 7)`;
    if (kind === 'switch') {
      const cases = [...new Set(colors)].map(
        (color, at) => `case ${color}: return ${at} + ${at === 0 ? within() : 50};`,
      );
      return `((java.util.function.IntSupplier) () -> { assert p > 0; switch (lib.Color.RED) { ${cases.join(' ')} default: return 0; } }).getAsInt()`;
    }
    if (kind === 'protected' && isInShop) return `${place.self}.guarded(${place.self}.level)`;
    if (kind === 'super' && isInShop) return 'Shop.super.hook()';
    if (kind === 'hook') return 'new app.Shop().hook()';
    if (kind === 'make') return `${this.instanceOf(value % 2 ? 'Inner' : 'Nested')}.sum`;
    if (kind === 'constructor' && this.arity.Nested === 1)
      return `((java.util.function.IntFunction<app.Shop.Nested>) app.Shop.Nested::new).apply(${value}).sum`;
    const target = ['use', 'reference'].includes(kind) && this.members.includes(member) && this.targetOf(member, place);
    if (!target) return `${value}`;
    if (member.isField) return asInt(`${target}.f${member.id}`);
    // The javac of Java 8 miscompiles a reference to a protected method in an inner class.
    if (kind === 'use' || member.access === 'protected') return asInt(`${target}.m${member.id}(${value})`);
    return asInt(`((java.util.function.IntFunction<Object>) ${target}::m${member.id}).apply(${value})`);
  }

  /** What comes before the dot, if the member can be reached. */
  targetOf({ owner, access, isStatic }, place) {
    const [there, here] = [FILES[owner], FILES[place.owner]];
    const isInherited = owner === 'Base' && place.owner === 'Shop' && access !== 'private';
    const isNear = access === 'private' ? there === here : there.slice(0, 3) === here.slice(0, 3);
    if (!isNear && access !== 'public' && !(access === 'protected' && isInherited)) return undefined;
    if (isStatic) return qualified(owner);
    if (place.self && (place.owner === owner || isInherited)) return place.self;
    return this.instanceOf(isInherited ? 'Shop' : owner);
  }

  instanceOf(owner) {
    const args = Array.from({ length: this.arity[owner] ?? 0 }, (_, at) => at + 5).join(', ');
    if (owner === 'Inner') return `new app.Shop().new Inner(${args})`;
    return owner === 'Tool' ? '((app.Tool) new app.Other())' : `new ${qualified(owner)}(${args})`;
  }

  memberText(member) {
    const { id, owner, isField, type, value, isStatic, access, isSynchronized, terms } = member;
    const head = `${access} ${isStatic ? 'static' : owner === 'Tool' ? 'default' : ''}`;
    if (isField) return `${head} ${type} f${id} = ${fromInt(value, type)};`;
    const place = () => ({ owner, self: isStatic ? undefined : `${owner}.this` });
    const lock = isSynchronized ? `(Thread.holdsLock(${isStatic ? `${owner}.class` : 'this'}) ? 1 : 0)` : '0';
    return `${head} ${isSynchronized ? 'synchronized' : ''} ${type} m${id}(int p) {
      int sum = ${lock};
      for (long round = 0; round < 2; round++) {
        try { if (round == 1) throw new IllegalStateException(); } catch (IllegalStateException caught) { continue; }
        ${terms.map((term) => `sum = sum * 31 + ${this.text(term, place())};`).join('\n')}
      }
      return ${fromInt('sum', type)};
    }`;
  }

  jobText({ id, isClass, captures, term }) {
    const self = captures.includes('this') ? 'Shop.this' : undefined;
    const parts = captures.map((name) => (name === 'this' ? 'Shop.this.seed' : name));
    const value = [`"j${id}:"`, ...parts, this.text(term, { owner: 'Shop', self })].join(' + "," + ');
    return `jobs.add(${isClass ? `new Supplier<String>() { public String get() { return ${value}; } }` : `() -> ${value}`});`;
  }

  /** The sources by their paths. */
  files() {
    const membersOf = (owner) => this.members.filter((member) => member.owner === owner);
    const body = (owner) =>
      membersOf(owner)
        .map((member) => this.memberText(member))
        .join('\n');
    const all = (owner) => {
      const uses = this.members.map((member) => this.text({ kind: 'use', member, value: 2 }, { owner, self: 'this' }));
      return `String all() { return java.util.Arrays.asList(0, ${uses.join(',\n')}).toString(); }`;
    };
    const nested = (owner) => {
      const names = Array.from({ length: this.arity[owner] }, (_, at) => `c${at}`);
      const outer = owner === 'Inner' ? 'seed' : '1';
      return `class ${owner} {
        public final int sum;
        public ${owner}(${names.map((name) => `int ${name}`).join(', ')}) { sum = ${[outer, ...names].join(' * 3 + ')}; }
        int outer() { return ${outer}; }
        ${body(owner)}
      }`;
    };
    return {
      'app/Main.java': MAIN,
      'lib/Color.java': `package lib; public enum Color { ${COLORS.join(', ')} }`,
      'lib/Base.java': `package lib;
        public class Base {
          protected int level = 4;
          protected int guarded(int by) { return by + 1; }
          public int hook() { return 11; }
          ${body('Base')}
        }`,
      'app/Tool.java': `package app; public interface Tool { default int size() { return 1; }\n${body('Tool')} }`,
      'app/Other.java': `package app; public class Other implements Tool { ${all('Other')}\n${body('Other')} }`,
      'app/Shop.java': `package app;
        import java.util.function.Supplier;
        public class Shop extends lib.Base {
          private int seed = 9;
          ${this.hasOverride ? 'public int hook() { return 22; }' : ''}
          ${all('Shop')}
          ${body('Shop')}
          java.util.List<Supplier<String>> jobs(int a, int b) {
            java.util.List<Supplier<String>> jobs = new java.util.ArrayList<>();
            ${this.jobs.map((job) => this.jobText(job)).join('\n')}
            return jobs;
          }
          public ${nested('Inner')}
          public static ${nested('Nested')}
        }`,
    };
  }
}

const WRAPPERS = ['lambda', 'lambda', 'anonymous', 'subclass', 'choice', 'switch'];
const LEAVES = ['constant', 'protected', 'super', 'hook', 'make', 'constructor'];
const JOB_EDITS = ['addJob', 'removeJob', 'replaceJob', 'moveJob', 'changeJob', 'captureLess'];
const MEMBER_EDITS = [
  ...['addMember', 'addMember', 'addMember', 'removeMember', 'removeMember', 'changeBody', 'changeBody', 'changeBody'],
  ...['reverseBody', 'changeType', 'changeAccess', 'changeStatic', 'synchronize', 'pullUp'],
  ...['changeConstructor', 'toggleOverride'],
];

function qualified(owner) {
  return ['Inner', 'Nested'].includes(owner) ? `app.Shop.${owner}` : FILES[owner].replace('/', '.');
}

function asInt(expression) {
  return `java.util.Objects.hashCode(${expression})`;
}

function fromInt(expression, type) {
  return type === 'String'
    ? `String.valueOf(${expression})`.replace(/^String.valueOf\((\d+)\)$/, '"$1"')
    : `(${type}) ${expression}`;
}
