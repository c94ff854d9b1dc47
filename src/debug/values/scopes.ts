import { Access } from '../../java/descriptors';
import { orMissing } from '../../jdwp/errors';
import type { Value } from '../../jdwp/values';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Frame } from '../../vm/threads/frame';
import type { Vm } from '../../vm/vm';
import { UnwoundFrame } from '../exceptions/unwoundFrame';
import { LabelFrame, SavedFrame } from '../stack/hopFrames';
import type { Stop } from '../threads/stop';
import { staticFields, staticRows } from './fieldRows';
import { monitorRows } from './monitorRows';
import type { Children, Inspection, Row } from './rows';

const REPLACED: Row = {
  name: '(replaced code)',
  text: 'This frame runs code that has been replaced. Restart the frame to enter the new code.',
};
const NO_NAMES: Row = {
  name: '(no local variables)',
  text: 'This class was compiled without -g. Compile it with javac -g to see them.',
};
const NOT_KEPT: Row = {
  name: '(no variables)',
  text: 'This frame scheduled the work and has gone on since. Only its place was kept.',
};
const NONE_SAVED: Row = { name: '(no variables)', text: 'This frame saved none when it was suspended.' };

export interface Scope {
  readonly name: string;
  readonly children: Children;
}

export async function scopesOf(frame: Frame, vm: Vm, sources?: SourceFinder): Promise<Scope[]> {
  if (frame instanceof UnwoundFrame) return [{ name: 'Locals', children: { rows: ({ stop }) => stopRows(stop) } }];
  if (frame instanceof LabelFrame) return [];
  if (frame instanceof SavedFrame) return [{ name: 'Locals', children: { rows: () => savedRows(frame) } }];
  const { owner } = frame.method;
  const [statics, monitors] = await Promise.all([
    staticFields(owner).catch(orMissing([])),
    monitorRows(frame, vm, sources),
  ]);
  const scopes: Scope[] = [{ name: 'Locals', children: { rows: (inspector) => localRows(inspector, frame) } }];
  if (statics.length > 0)
    scopes.push({ name: 'Statics', children: { rows: ({ reader }) => staticRows(reader, owner) } });
  if (monitors.length > 0) scopes.push({ name: 'Monitors', children: { rows: () => Promise.resolve(monitors) } });
  return scopes;
}

async function stopRows(stop: Stop): Promise<Row[]> {
  return (await stop.values()).map(({ label, name, value }) => ({ name: label, expression: name, value }));
}

async function savedRows(frame: SavedFrame): Promise<Row[]> {
  const rows = await variableRows(frame);
  return rows.length > 0 ? rows : [frame.place.variables ? NONE_SAVED : NOT_KEPT];
}

async function localRows({ stop }: Inspection, frame: Frame): Promise<Row[]> {
  const { method } = frame;
  if (method.isObsolete) return [REPLACED];
  const [rows, table, info, extras] = await Promise.all([
    variableRows(frame),
    method.variables(),
    method.info(),
    frame.depth === 0 ? stopRows(stop) : [],
  ]);
  // A static method with no variables has no table even with -g.
  const usesSlots = async (): Promise<boolean> =>
    rows.length > 0 || (await method.instructions()).some(({ slot }) => slot !== undefined);
  const lacksNames = !table && !((info?.modifiers ?? 0) & Access.native) && (await usesSlots());
  return [...extras, ...rows, ...(lacksNames ? [NO_NAMES] : [])];
}

async function variableRows(frame: Frame): Promise<Row[]> {
  const [self, variables] = await Promise.all([frame.thisObject(), frame.variables(), frame.allValues()]);
  const locals = await Promise.all(
    variables.map(async (variable): Promise<Row> => ({
      name: variable.name,
      expression: variable.name,
      value: await frame.get(variable).catch((error: Error) => error),
      slot: {
        signature: variable.signature,
        context: frame.method.owner,
        store: (value: Value) => frame.set(variable, value),
      },
    })),
  );
  return self ? [{ name: 'this', expression: 'this', value: self }, ...locals] : locals;
}
