// JSON Schema in the plain form that every model takes.
import { schemaOf } from '../../config/option';
import type { Tool } from './definitions';

type Schema = Record<string, unknown>;

/** They are taken, but a model has no use for them. */
const UNLISTED = ['editorFolder', 'console', 'shortenCommandLine', 'trace', 'stopOnTestFailure'];
/** Their own tables are longer than all the rest. */
const OPAQUE = ['settings', 'stepFilters'];

function plain({ type, markdownDescription, items, properties, additionalProperties, enum: choices }: Schema): Schema {
  // An integer may be written as a string only for the sake of an editor's variables.
  const types = [type].flat().includes('integer') ? ['integer'] : [type].flat();
  const forms = types.map((each) => ({
    type: each,
    ...(each === 'array' && {
      items: (items as Schema).type === 'object' ? plain(items as Schema) : { type: 'string' },
    }),
    ...(each === 'object' && properties ? { properties: plainEach(properties as Schema) } : {}),
    ...(each === 'object' && additionalProperties ? { additionalProperties: { type: 'string' } } : {}),
  }));
  return {
    ...(forms.length > 1 ? { anyOf: forms } : forms[0]),
    ...(choices ? { enum: choices } : {}),
    ...(markdownDescription ? { description: markdownDescription } : {}),
  };
}

function plainEach(properties: Schema): Schema {
  const listed = Object.entries(properties as Record<string, Schema>).filter(([name]) => !UNLISTED.includes(name));
  return Object.fromEntries(
    listed.map(([name, schema]) => [
      name,
      plain(OPAQUE.includes(name) ? { ...schema, properties: undefined } : schema),
    ]),
  );
}

export function inputSchemaOf({ parameters, attributes = {}, required }: Tool): Schema {
  return {
    type: 'object',
    properties: plainEach(schemaOf({ ...attributes, ...parameters })),
    ...(required && { required }),
  };
}
