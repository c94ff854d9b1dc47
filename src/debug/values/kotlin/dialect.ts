import { quoted } from '../../../java/kotlinNames';
import { stringLiteral } from '../../../java/literals';
import type { Dialect } from '../rows';

const className = (name: string): string => name.split(/[.$]/).map(quoted).join('.');

export const KOTLIN: Dialect = {
  field: (name) => `.${quoted(name)}`,
  property: (name) => Promise.resolve(`.${quoted(name)}`),
  cast: (operand, name) => `(${operand} as ${className(name)})`,
  className,
  string: (text) => stringLiteral(text).replace(/\\.|\$/g, (found) => ({ $: '\\$', '\\f': '\\u000c' })[found] ?? found),
  inList: (index) => `[${index}]`,
  inCollection: (index) => `.elementAt(${index})`,
  entry: (index, isOfMap, side) => `${isOfMap ? '.entries' : ''}.elementAt(${index}).${side}`,
  lookUp: (key) => `[${key}]`,
};
