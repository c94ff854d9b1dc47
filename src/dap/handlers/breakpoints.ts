import { isDeepStrictEqual } from 'node:util';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Breakpoint } from '../../debug/breakpoints/breakpoint';
import * as operations from '../../session/operations/breakpoints';
import type { Session } from '../../session/session';
import type { Call, Handlers } from './handler';

type Asked = Pick<Dap.SourceBreakpoint, 'condition' | 'hitCondition' | 'logMessage' | 'mode'>;
type Answer = Promise<Dap.SetBreakpointsResponse['body']>;

function rulesOf({ condition, hitCondition, logMessage, mode }: Asked): operations.Rules {
  return { condition, hitCondition, logMessage, suspend: mode === 'thread' || mode === 'all' ? mode : undefined };
}

async function answer({ dialect }: Call, placing: Promise<readonly Breakpoint[]>): Answer {
  return { breakpoints: (await placing).map((each) => dialect.breakpoint(each)) };
}

const lastFilters = new WeakMap<
  Session,
  { wanted: object; chosen: Session['exceptionFilters']; refusals: Promise<(string | undefined)[]> }
>();

/** An editor sends its filters again with all its other breakpoints. That must not undo a second client's choice. */
function setFilters(session: Session, wanted: readonly Dap.ExceptionFilterOptions[]): Promise<(string | undefined)[]> {
  const last = lastFilters.get(session);
  if (last && last.chosen !== session.exceptionFilters && isDeepStrictEqual(last.wanted, wanted)) return last.refusals;
  const refusals = operations.setExceptionFilters(session, wanted);
  lastFilters.set(session, { wanted, chosen: session.exceptionFilters, refusals });
  return refusals;
}

export const breakpointHandlers = {
  setBreakpoints({ source, breakpoints, lines = [] }: Dap.SetBreakpointsArguments, call): Answer {
    const { dialect } = call;
    const wanted = (breakpoints ?? lines.map((line) => ({ line }))).map((each: Dap.SourceBreakpoint) => ({
      ...rulesOf(each),
      line: dialect.ownLine(each.line),
      column: each.column === undefined ? undefined : dialect.ownColumn(each.column),
    }));
    return answer(call, operations.setLineBreakpoints(call, dialect.pathOf(source), wanted));
  },

  setFunctionBreakpoints({ breakpoints = [] }: Dap.SetFunctionBreakpointsArguments, call): Answer {
    const wanted = breakpoints.map((each) => ({ ...rulesOf(each), name: each.name }));
    return answer(call, operations.setFunctionBreakpoints(call, wanted));
  },

  setDataBreakpoints({ breakpoints = [] }: Dap.SetDataBreakpointsArguments, call): Answer {
    const wanted = breakpoints.map((each) => ({
      ...rulesOf(each),
      field: call.references.fields.get(each.dataId),
      access: each.accessType ?? 'write',
    }));
    return answer(call, operations.setDataBreakpoints(call, wanted));
  },

  setInstructionBreakpoints({ breakpoints = [] }: Dap.SetInstructionBreakpointsArguments, call): Answer {
    const wanted = breakpoints.map((each) => ({
      ...rulesOf(each),
      at: call.references.addresses.find(each.instructionReference, each.offset),
    }));
    return answer(call, operations.setInstructionBreakpoints(call, wanted));
  },

  async dataBreakpointInfo({ variablesReference, name, frameId }: Dap.DataBreakpointInfoArguments, call) {
    const { references } = call;
    const parent = variablesReference ? references.parents.get(variablesReference) : undefined;
    const field = await operations.watchableField(call, { parent, frame: references.optionalFrame(frameId), name });
    if (!field) return { dataId: null, description: 'The JVM can watch only fields, not local variables or elements.' };
    references.fields.set(field.id, field);
    return { dataId: field.id, description: field.description, accessTypes: field.accesses, canPersist: false };
  },

  async setExceptionBreakpoints({ filters = [], filterOptions = [] }: Dap.SetExceptionBreakpointsArguments, call) {
    const wanted = [...filters.map((filterId) => ({ filterId })), ...filterOptions];
    const refusals = await setFilters(call.session, wanted);
    return { breakpoints: refusals.map((message) => ({ verified: !message, reason: message && 'failed', message })) };
  },

  async breakpointLocations({ source, line, endLine = line }: Dap.BreakpointLocationsArguments, { dialect }) {
    const [first, last] = [dialect.ownLine(line), dialect.ownLine(endLine)];
    const places = await operations.breakpointPlaces(dialect.pathOf(source), first, last);
    return { breakpoints: places.map((at) => ({ line: dialect.line(at.line), column: dialect.column(at.column) })) };
  },
} satisfies Handlers;
