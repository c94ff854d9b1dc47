import { Access } from '../../java/descriptors';
import { orMissing } from '../../jdwp/errors';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Frame } from '../../vm/threads/frame';
import type { Vm } from '../../vm/vm';
import { UnwoundFrame } from '../exceptions/unwoundFrame';
import { LabelFrame, SavedFrame } from '../stack/hopFrames';
import { PastFrame } from '../stack/pastFrame';
import type { Stop } from '../threads/stop';
import { staticMemberRows } from './children';
import { localRow, staticFields } from './fieldRows';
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
  // Clients take for granted that each row of a stack has a first scope.
  if (frame instanceof LabelFrame) return [{ name: 'Locals', children: { rows: () => Promise.resolve([]) } }];
  if (frame instanceof SavedFrame)
    return [{ name: 'Locals', children: { rows: (inspector) => savedRows(inspector, frame) } }];
  if (frame instanceof PastFrame)
    return [{ name: 'Locals', children: { rows: (inspector) => variableRows(inspector, frame) } }];
  const { owner } = frame.method;
  const [statics, monitors] = await Promise.all([
    staticFields(owner).catch(orMissing([])),
    frame.thread.past ? [] : monitorRows(frame, vm, sources),
  ]);
  const scopes: Scope[] = [{ name: 'Locals', children: { rows: (inspector) => localRows(inspector, frame) } }];
  // Those of the class that an inline function was copied into are not in its scope.
  const isElsewhere = frame.inlined && frame.inlined.className !== (await owner.name());
  if (statics.length > 0 && !isElsewhere)
    scopes.push({ name: 'Statics', children: { rows: (inspector) => staticMemberRows(inspector, owner) } });
  if (monitors.length > 0) scopes.push({ name: 'Monitors', children: { rows: () => Promise.resolve(monitors) } });
  return scopes;
}

async function stopRows(stop: Stop): Promise<Row[]> {
  return (await stop.values()).map(({ label, name, value }) => ({ name: label, expression: name, value }));
}

async function savedRows(inspector: Inspection, frame: SavedFrame): Promise<Row[]> {
  const rows = await variableRows(inspector, frame);
  return rows.length > 0 ? rows : [frame.place.variables ? NONE_SAVED : NOT_KEPT];
}

async function localRows(inspector: Inspection, frame: Frame): Promise<Row[]> {
  const { method } = frame;
  if (method.isObsolete) return [REPLACED];
  const [rows, table, info, extras] = await Promise.all([
    variableRows(inspector, frame),
    method.variables(),
    method.info(),
    frame.depth === 0 && frame.isInnermost ? stopRows(inspector.stop) : [],
  ]);
  // A static method with no variables has no table even with -g.
  const usesSlots = async (): Promise<boolean> =>
    rows.length > 0 || (await method.instructions()).some(({ slot }) => slot !== undefined);
  const lacksNames = !table && !((info?.modifiers ?? 0) & Access.native) && (await usesSlots());
  return [...extras, ...rows, ...(lacksNames ? [NO_NAMES] : [])];
}

async function variableRows(inspector: Inspection, frame: Frame): Promise<Row[]> {
  if (inspector.previews.format.isLogical && (await frame.method.owner.isKnownAsKotlin()))
    return (await import('./kotlin/locals')).kotlinLocals(inspector, frame);
  const [self, variables] = await Promise.all([frame.thisObject(), frame.variables(), frame.allValues()]);
  const locals = await Promise.all(variables.map((variable) => localRow(frame, variable)));
  return self ? [{ name: 'this', expression: 'this', value: self }, ...locals] : locals;
}
