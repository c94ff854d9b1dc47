// Each call replaces all breakpoints of its kind, or of its file.
import type { Breakpoint, BreakpointSpec, DataPlace } from '../../debug/breakpoints/breakpoint';
import { lambdasOn } from '../../debug/breakpoints/lambdaChoice';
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
import type { RequestContext } from '../client';
import type { CodePlace, FrameRef, Parent } from '../results';
import type { Session } from '../session';
import { anyPositionIn } from './positions';

export type Rules = Pick<BreakpointSpec, 'condition' | 'hitCondition' | 'logMessage' | 'suspend'>;

export interface WatchableField {
  /** The same for the same field of the same object. */
  readonly id: string;
  readonly description: string;
  readonly place: Omit<DataPlace, 'access'>;
  readonly accesses: DataPlace['access'][];
}

type Where = BreakpointSpec['place'];

function specOf(
  { condition, hitCondition, logMessage, suspend }: Rules,
  place: Where,
  ...identity: unknown[]
): BreakpointSpec {
  const rules = { condition, hitCondition, logMessage, suspend };
  return { key: JSON.stringify([rules, identity]), place, ...rules };
}

async function replace(
  { breakpoints, snapshot }: Session,
  context: RequestContext,
  prepare: () => Promise<[group: string, BreakpointSpec[]]>,
): Promise<readonly Breakpoint[]> {
  const placed = await breakpoints.set(async () => {
    const [group, specs] = await prepare();
    return { group, specs };
  });
  // Editors send their breakpoints unasked, and show the reason on each.
  if (snapshot)
    return placed.map((each) => ({ ...each, status: { state: 'failed', message: snapshot.refusal().message } }));
  context.afterwards(breakpoints.announce(placed));
  return placed;
}

async function readSource(file: string | undefined): Promise<SourceFile | string> {
  if (!file) return 'This source is not known. Open it again from a frame, and set the breakpoint there.';
  return SourceFile.read(file).catch((error: unknown) =>
    systemCode(error) === 'ENOENT' ? `${file} does not exist.` : `${file} cannot be read: ${messageOf(error)}`,
  );
}

export function setLineBreakpoints(
  session: Session,
  path: string | undefined,
  wanted: readonly (Rules & { line: number; column?: number })[],
  context: RequestContext,
): Promise<readonly Breakpoint[]> {
  return replace(session, context, async () => {
    const [file, group] = await Promise.all([readSource(path), identityOf(path ?? '')]);
    const version = typeof file === 'string' ? file : `${quickHash(file.text)}`;
    const specs = wanted.map(({ line, column, ...rules }) => {
      if (typeof file !== 'string' && line > 0)
        return specOf(rules, { kind: 'line', file, line, column }, version, line, column);
      return specOf(
        rules,
        { kind: 'invalid', why: typeof file === 'string' ? file : `There is no line ${line}.` },
        version,
        line,
      );
    });
    return [group, specs];
  });
}

export function setFunctionBreakpoints(
  session: Session,
  wanted: readonly (Rules & { name: string })[],
  context: RequestContext,
): Promise<readonly Breakpoint[]> {
  const specs = wanted.map((each) => specOf(each, { kind: 'function', name: each.name }, each.name));
  return replace(session, context, () => Promise.resolve(['functions', specs]));
}

export function setDataBreakpoints(
  session: Session,
  wanted: readonly (Rules & { field: WatchableField | undefined; access: DataPlace['access'] })[],
  context: RequestContext,
): Promise<readonly Breakpoint[]> {
  const stale: Where = { kind: 'invalid', why: 'This belonged to an earlier run of the program. Set it again.' };
  const specs = wanted.map(({ field, access, ...rules }) =>
    specOf(rules, field ? { ...field.place, access } : stale, field?.id, access),
  );
  return replace(session, context, () => Promise.resolve(['data', specs]));
}

export function setInstructionBreakpoints(
  session: Session,
  wanted: readonly (Rules & { at: CodePlace | undefined })[],
  context: RequestContext,
): Promise<readonly Breakpoint[]> {
  const specFor = async ({ at, ...rules }: (typeof wanted)[number]): Promise<BreakpointSpec> => {
    // A breakpoint inside an instruction would overwrite an operand.
    if (!at || !(await at.method.instructions()).some(({ index }) => index === at.index))
      return specOf(rules, { kind: 'invalid', why: 'No instruction starts at this address.' });
    const location = at.method.location(at.index);
    return specOf(rules, { kind: 'instruction', location }, `${location.type} ${location.method} ${at.index}`);
  };
  return replace(session, context, async () => ['instructions', await Promise.all(wanted.map(specFor))]);
}

/** `name` is a variable of `parent`, or else an expression in `frame`. Undefined if it is no field. */
export async function watchableField(
  session: Session,
  { parent, frame, name }: { parent?: Parent; frame?: FrameRef; name: string },
  signal: AbortSignal,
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
  wanted: readonly { id: string; condition?: string }[],
): Promise<(string | undefined)[]> {
  const chosen = new Map<FilterId, ExceptionTest>();
  const refusals = wanted.map(({ id, condition }) => {
    const filter = EXCEPTION_FILTERS.find((each) => each.id === id);
    if (!filter) return `There is no exception filter "${id}". Use uncaught, userUnhandled or caught.`;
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
export async function breakpointPlaces(
  path: string | undefined,
  first: number,
  last: number,
): Promise<{ line: number; column: number }[]> {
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
