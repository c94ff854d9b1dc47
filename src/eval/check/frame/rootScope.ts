import { checker } from '../checker';
import { Environment, type Declared, type EnvironmentFacts } from '../environment';
import { Scope } from '../scope';
import { FrameVariables } from './frameVariables';

/** The scope in which an evaluation starts. */
export function rootScope(facts: EnvironmentFacts): Scope {
  const env = new Environment(facts);
  const typingScope = (declared: Declared): Scope =>
    new Scope(new Environment({ ...facts, declared, given: new Map(), consoleVariables: new Map() }), checker);
  env.variables = facts.frame && new FrameVariables(facts.frame, env, typingScope);
  facts.classes.inScope = env.typeVariables;
  return new Scope(env, checker);
}
