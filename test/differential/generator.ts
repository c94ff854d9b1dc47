// Writes expressions of a wanted type from the grammar. Most of them compile, and javac is left to say which.
import { createHash } from 'node:crypto';
import { CONTAINERS, LEAVES, NARROWER, PRIMITIVE, RULES, SIMPLE } from './grammar';

const VARIABLE = /\b[ABCT]\b/g;
const FORMS = ['«T»', '«A»', '«String»', 'Overloads.pick(«T»)', 'Overloads.element(«A»)', '«=T» a = «T»; => a'];
const DEPTH = 4;
const [MIN_LENGTH, MAX_LENGTH] = [30, 900];

function rulesOf(text) {
  return text
    .trim()
    .split(/\n+/)
    .flatMap((line) => {
      const [type, codes] = line.split(/: (.*)/);
      return codes.split(' | ').map((code) => ({ type, code }));
    });
}

const [leaves, rules] = [LEAVES, RULES].map(rulesOf);

function argumentsOf(type) {
  let depth = 0;
  const inside = /<(.*)>$/.exec(type)?.[1].replace(/[<>,]/g, (sign) => {
    depth += Number(sign === '<') - Number(sign === '>');
    return sign === ',' && depth === 0 ? '\n' : sign;
  });
  return inside?.split('\n ') ?? [];
}

/** Adds to `bindings` what makes the rule's type the wanted one. */
function matches(pattern, type, bindings) {
  if (/^[ABCT]$/.test(pattern)) {
    const isValue = !/^(\?|Stream|Supplier|Function|Predicate|BinaryOperator|Comparator|Collector)/.test(type);
    return isValue && (pattern === 'T' || !PRIMITIVE.includes(type)) && (bindings[pattern] ??= type) === type;
  }
  if (pattern.startsWith('? extends '))
    return type.startsWith('? extends ') && matches(pattern.slice(10), type.slice(10), bindings);
  const [wanted, given] = [pattern, type].map(argumentsOf);
  return pattern.split('<')[0] === type.split('<')[0] && wanted.every((each, at) => matches(each, given[at], bindings));
}

class Writer {
  names = 0;

  constructor(random) {
    this.random = random;
  }

  pick(items) {
    return items[Math.floor(this.random() * items.length)];
  }

  referenceType(depth = 0) {
    if (depth > 1 || this.random() < 0.75) return this.pick(SIMPLE);
    return this.pick(CONTAINERS).replace(VARIABLE, () => this.referenceType(depth + 1));
  }

  anyType() {
    return this.random() < 0.4 ? this.pick(PRIMITIVE) : this.referenceType();
  }

  expression(wanted, depth, variables) {
    const type = NARROWER[wanted] && this.random() < 0.45 ? this.pick(NARROWER[wanted].split(' ')) : wanted;
    const own = variables.filter((each) => each.type === type || each.type === wanted);
    if (own.length > 0 && this.random() < 0.5) return this.pick(own).name;
    const fitting = (all) =>
      all.flatMap((rule) => {
        const bindings = {};
        return matches(rule.type, type, bindings) ? [{ ...rule, bindings }] : [];
      });
    // The rules for any type would crowd out those for this one.
    const isGeneral = this.random() < 0.35;
    const composite = fitting(rules.filter((rule) => (rule.type.length === 1) === isGeneral));
    const { code, bindings } = this.pick(
      depth > 0 && composite.length > 0 && this.random() < 0.9 ? composite : fitting(leaves),
    );
    return this.filled(code, bindings, depth - 1, variables);
  }

  filled(code, bindings, depth, outer) {
    const typeOf = (pattern) =>
      pattern.replace(VARIABLE, (name) => (bindings[name] ??= name === 'T' ? this.anyType() : this.referenceType()));
    const names = {};
    const nameOf = (key) => (names[key] ??= `${key}${++this.names}`);
    let variables = outer;
    let declared = [];
    return code.replace(/«(.*?)»/g, (_, hole, at) => {
      if (hole.startsWith('=')) return typeOf(hole.slice(1));
      if (/^[xyzR]$/.test(hole)) return nameOf(hole);
      const [, key, type] = /^(?:([xy]):)?(.*)/.exec(hole);
      // A variable is not in scope in its own initializer.
      if (!code.slice(0, at).endsWith('= ')) [variables, declared] = [[...variables, ...declared], []];
      if (!key) return this.expression(typeOf(type), depth, variables);
      declared.push({ name: nameOf(key), type: typeOf(type) });
      return nameOf(key);
    });
  }
}

/** Rows for the oracle, with no end and no repeats: an expression alone, as an argument, or where a type is declared. */
export function* typedRows(seed) {
  let state = seed;
  const random = () => createHash('sha1').update(`${seed} ${state++}`).digest().readUInt32BE() / 2 ** 32;
  for (const seen = new Set(); ;) {
    const writer = new Writer(random);
    const text = writer.filled(writer.pick(FORMS), {}, DEPTH, []);
    if (text.length >= MIN_LENGTH && text.length <= MAX_LENGTH && !seen.has(text)) yield { text };
    seen.add(text);
  }
}
