import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { setVariable } from '../../session/operations/variables';
import type { Variable } from '../../session/results';
import type { References } from '../handles/references';
import type { Handlers } from './handler';

function toVariable(variable: Variable, references: References): Dap.Variable {
  const { name, text, expression, isStatic, isWritable, isVirtual, isLazy } = variable;
  const attributes = [...(isStatic ? ['static'] : []), ...(isWritable ? [] : ['readOnly'])];
  const presentationHint = { kind: isVirtual ? 'virtual' : undefined, attributes, lazy: isLazy };
  return { name, value: text, evaluateName: expression, ...references.expansion(variable), presentationHint };
}

export const variableHandlers = {
  async scopes({ frameId }: Dap.ScopesArguments, { references }) {
    const scopes = (await references.frames.get(frameId).scopes()).map(({ name, isLocals, children }): Dap.Scope => ({
      name,
      presentationHint: isLocals ? 'locals' : undefined,
      variablesReference: references.parents.add(children),
      expensive: false,
    }));
    return { scopes };
  },

  async variables(
    { variablesReference, filter, start, count, format }: Dap.VariablesArguments,
    { session, references, signal, afterwards },
  ) {
    const parent = references.parents.get(variablesReference);
    const variables = await parent.variables({ filter, start, count }, { signal, hex: format?.hex });
    if (variables.some((each) => each.outdatesOthers)) afterwards(() => session.client.outdated('variables'));
    return { variables: variables.map((each) => toVariable(each, references)) };
  },

  async setVariable(
    { variablesReference, name, value, format }: Dap.SetVariableArguments,
    { session, references, signal },
  ) {
    const parent = references.parents.get(variablesReference);
    const stored = await setVariable(session, parent, name, value, { signal, hex: format?.hex });
    return { value: stored.text, ...references.expansion(stored) };
  },
} satisfies Handlers;
