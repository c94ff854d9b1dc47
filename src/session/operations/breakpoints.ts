// Each call replaces all breakpoints of its kind, or of its file.
import type { Breakpoint, BreakpointSpec, DataPlace } from '../../debug/breakpoints/breakpoint';
import { FROM_EARLIER_RUN, type BreakpointGroup } from '../../debug/breakpoints/breakpointStore';
import { lambdasOn } from '../../debug/breakpoints/lambdaChoice';
import { syntaxErrorIn } from '../../debug/breakpoints/ruleSyntax';
import {
  EXCEPTION_FILTERS,
  parseExceptionCondition,
  type ExceptionTest,
  type FilterId,
} from '../../debug/exceptions/exceptionFilters';
import { wordsFor } from '../../debug/failureText';
import { withoutPackage } from '../../java/descriptors';
import { ifCannotRun } from '../../jdwp/errors';
import { SourceFile } from '../../sources/sourceFile';
import { messageOf, systemCode } from '../../util/errors';
import { identityOf } from '../../util/files';
import { quickHash } from '../../util/hashes';
import type { CodePlace, FrameRef, Parent } from '../results';
import type { Session, SessionCall } from '../session';
import { anyPositionIn } from './positions';

export type Rules = Pick<BreakpointSpec, 'condition' | 'hitCondition' | 'logMessage' | 'suspend'>;

export interface WatchableField {
  /** The same for the same field of the same object. */
  readonly id: string;
  readonly description: string;
  readonly place: Omit<DataPlace, 'access'>;
  readonly accesses: DataPlace['access'][];
}

type Spot = { line: number; column: number };
type Placed = Promise<readonly Breakpoint[]>;

async function specOf(rules: Rules, place: BreakpointSpec['place'], ...identity: unknown[]): Promise<BreakpointSpec> {
  const why = await syntaxErrorIn(rules, place.kind === 'line' ? place.file.name : undefined);
  return { ...rules, key: JSON.stringify([rules, identity]), place: why ? { kind: 'invalid', why } : place };
}

function invalid(rules: Rules, why: string): Promise<BreakpointSpec> {
  return specOf(rules, { kind: 'invalid', why }, why);
}

async function replace({ session, afterwards }: SessionCall, prepare: () => Promise<BreakpointGroup>): Placed {
  const placed = await session.breakpoints.set(prepare);
  const message = session.snapshot?.refusal().message;
  // Editors send their breakpoints unasked, and show the reason on each.
  if (message) return placed.map((each) => ({ ...each, status: { state: 'failed', message } }));
  afterwards(session.breakpoints.announce(placed));
  return placed;
}

async function readSource(file: string | undefined): Promise<SourceFile | string> {
  if (!file) return 'This source is not known. Open it again from a frame, and set the breakpoint there.';
  return SourceFile.read(file).catch((error: unknown) =>
    systemCode(error) === 'ENOENT' ? `${file} does not exist.` : `${file} cannot be read: ${messageOf(error)}`,
  );
}

export function setLineBreakpoints(
  call: SessionCall,
  path: string | undefined,
  wanted: readonly (Rules & { line: number; column?: number })[],
): Placed {
  return replace(call, async () => {
    const [file, group] = await Promise.all([readSource(path), identityOf(path ?? '')]);
    if (typeof file === 'string') return { group, specs: await Promise.all(wanted.map((each) => invalid(each, file))) };
    const version = quickHash(file.text);
    const specs = wanted.map((each) => {
      const { line, column } = each;
      return line > 0
        ? specOf(each, { kind: 'line', file, line, column }, version)
        : invalid(each, `There is no line ${line}.`);
    });
    return { group, specs: await Promise.all(specs) };
  });
}

export function setFunctionBreakpoints(call: SessionCall, wanted: readonly (Rules & { name: string })[]): Placed {
  const specs = wanted.map((each) => specOf(each, { kind: 'function', name: each.name }));
  return replace(call, async () => ({ group: 'functions', specs: await Promise.all(specs) }));
}

export function setDataBreakpoints(
  call: SessionCall,
  wanted: readonly (Rules & { field: WatchableField | undefined; access: DataPlace['access'] })[],
): Placed {
  const specs = wanted.map(({ field, access, ...rules }) =>
    field ? specOf(rules, { ...field.place, access }, field.id, access) : invalid(rules, FROM_EARLIER_RUN),
  );
  return replace(call, async () => ({ group: 'data', specs: await Promise.all(specs) }));
}

export function setInstructionBreakpoints(call: SessionCall, wanted: readonly (Rules & { at?: CodePlace })[]): Placed {
  const specFor = async ({ at, ...rules }: (typeof wanted)[number]): Promise<BreakpointSpec> => {
    // A breakpoint inside an instruction would overwrite an operand.
    if (!at || !(await at.method.instructions()).some(({ index }) => index === at.index))
      return invalid(rules, 'No instruction starts at this address.');
    const location = at.method.location(at.index);
    return specOf(rules, { kind: 'instruction', location }, `${location.type} ${location.method} ${at.index}`);
  };
  return replace(call, async () => ({ group: 'instructions', specs: await Promise.all(wanted.map(specFor)) }));
}

/** `name` is a variable of `parent`, or else an expression in `frame`. Undefined if it is no field. */
export async function watchableField(
  { session, signal }: SessionCall,
  { parent, frame, name }: { parent?: Parent; frame?: FrameRef; name: string },
): Promise<WatchableField | undefined> {
  const { vm, expressions } = session.debuggee;
  const at = frame && !parent ? await anyPositionIn(session, frame) : undefined;
  const field = at
    ? await expressions.fieldNamed(at.stop, at.frame, name, signal).catch(ifCannotRun)
    : (await parent?.row?.(name, signal))?.field;
  if (!field) return undefined;
  const { info, object } = field;
  const owner = await info.owner.name();
  return {
    id: `${owner}.${info.name}@${object?.value ?? info.owner.id}`,
    description: `${withoutPackage(owner)}${object ? `@${object.value}` : ''}.${info.name}`,
    place: { kind: 'data', field: info, object },
    accesses: vm.agent.can('canWatchFieldAccess') ? ['read', 'write', 'readWrite'] : ['write'],
  };
}

/** Resolves, for each filter, with why it was not taken, or with undefined. */
export async function setExceptionFilters(
  session: Session,
  wanted: readonly { filterId: string; condition?: string }[],
): Promise<(string | undefined)[]> {
  const chosen = new Map<FilterId, ExceptionTest>();
  const refusals = wanted.map(({ filterId, condition }) => {
    const filter = EXCEPTION_FILTERS.find(({ id }) => id === filterId);
    if (!filter) return `There is no exception filter "${filterId}". Use uncaught, userUnhandled or caught.`;
    try {
      chosen.set(filter.id, parseExceptionCondition(condition));
      return session.snapshot?.refusal().message;
    } catch (error) {
      return wordsFor(error);
    }
  });
  session.exceptionFilters = chosen;
  await session.run?.debuggee?.exceptions.setFilters(chosen);
  return refusals;
}

/** Where a breakpoint can stand in these lines: at the start of each, and in each lambda. */
export async function breakpointPlaces(path: string | undefined, first: number, last: number): Promise<Spot[]> {
  const file = await readSource(path);
  if (typeof file === 'string') return [];
  const lines = file.code
    .split(/\r\n?|\n/)
    .map((text, index) => ({ text, line: index + 1 }))
    .slice(first - 1, last);
  const outline = file.isJava && lines.some(({ text }) => text.includes('->')) ? await file.outline() : undefined;
  return lines.flatMap(({ text, line }) => {
    const lambdas = outline ? lambdasOn(outline, line).map(({ firstCode }) => firstCode.column) : [];
    const columns = text.trim() ? new Set([text.search(/\S/) + 1, ...lambdas]) : [];
    return [...columns].map((column) => ({ line, column }));
  });
}
