import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { BreakpointSpec } from '../../debug/breakpoints/breakpoint';
import { lambdasOn } from '../../debug/breakpoints/lambdaChoice';
import {
  EXCEPTION_FILTERS,
  parseExceptionCondition,
  type ExceptionTest,
  type FilterId,
} from '../../debug/exceptions/exceptionFilters';
import type { Row } from '../../debug/values/rows';
import { withoutPackage } from '../../java/descriptors';
import { SourceFile } from '../../sources/sourceFile';
import { ignore, messageOf, systemCode } from '../../util/errors';
import { identityOf } from '../../util/files';
import { quickHash } from '../../util/hashes';
import { toDapBreakpoint } from '../dapBreakpoint';
import type { Handlers, RequestContext } from '../handler';

interface Rules {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
  readonly mode?: string;
}

function specOf(asked: Rules, place: BreakpointSpec['place'], version = ''): BreakpointSpec {
  const { condition, hitCondition, logMessage, mode } = asked;
  return {
    key: version + JSON.stringify(asked),
    place,
    condition,
    hitCondition,
    logMessage,
    suspend: mode === 'thread' || mode === 'all' ? mode : undefined,
  };
}

async function replace(
  context: RequestContext,
  prepare: () => Promise<{ group: string; specs: BreakpointSpec[] }>,
): Promise<{ breakpoints: Dap.Breakpoint[] }> {
  const { breakpoints: store, client } = context.adapter;
  const breakpoints = await store.set(prepare);
  context.afterResponse(store.announce(breakpoints));
  return { breakpoints: breakpoints.map((breakpoint) => toDapBreakpoint(breakpoint, client)) };
}

async function readSource(file: string | undefined): Promise<SourceFile | string> {
  if (!file) return 'This source is not known. Open it again from a frame, and set the breakpoint there.';
  return SourceFile.read(file).catch((error: unknown) =>
    systemCode(error) === 'ENOENT' ? `${file} does not exist.` : `${file} cannot be read: ${messageOf(error)}`,
  );
}

export const breakpointHandlers = {
  setBreakpoints: (args: Dap.SetBreakpointsArguments, context) =>
    replace(context, async () => {
      const { client } = context.adapter;
      const path = client.pathOf(args.source);
      const [file, group] = await Promise.all([readSource(path), identityOf(path ?? '')]);
      const asked: readonly Dap.SourceBreakpoint[] = args.breakpoints ?? args.lines?.map((line) => ({ line })) ?? [];
      if (typeof file === 'string')
        return { group, specs: asked.map((each) => specOf(each, { kind: 'invalid', why: file })) };
      const version = `${quickHash(file.text)}`;
      const specs = asked.map((each) => {
        const [line, column] = [
          client.ownLine(each.line),
          each.column === undefined ? undefined : client.ownColumn(each.column),
        ];
        return specOf(
          each,
          line > 0 ? { kind: 'line', file, line, column } : { kind: 'invalid', why: `There is no line ${each.line}.` },
          version,
        );
      });
      return { group, specs };
    }),

  setFunctionBreakpoints: ({ breakpoints = [] }: Dap.SetFunctionBreakpointsArguments, context) =>
    replace(context, () =>
      Promise.resolve({
        group: 'functions',
        specs: breakpoints.map((each) => specOf(each, { kind: 'function', name: each.name })),
      }),
    ),

  setDataBreakpoints: ({ breakpoints = [] }: Dap.SetDataBreakpointsArguments, context) =>
    replace(context, () => {
      const specs = breakpoints.map((each) => {
        const place = context.adapter.dataPlaces.get(each.dataId);
        return specOf(
          each,
          place
            ? { ...place, access: each.accessType ?? 'write' }
            : { kind: 'invalid', why: 'This belonged to an earlier run of the program. Set it again.' },
        );
      });
      return Promise.resolve({ group: 'data', specs });
    }),

  setInstructionBreakpoints: ({ breakpoints = [] }: Dap.SetInstructionBreakpointsArguments, context) =>
    replace(context, async () => {
      const specs = breakpoints.map(async (each) => {
        const at = context.adapter.addresses.find(each.instructionReference, each.offset);
        // A breakpoint inside an instruction would overwrite an operand.
        const isStart = at && (await at.method.instructions()).some(({ index }) => index === at.index);
        return specOf(
          each,
          isStart
            ? { kind: 'instruction', location: at.method.location(at.index) }
            : { kind: 'invalid', why: 'No instruction starts at this address.' },
        );
      });
      return { group: 'instructions', specs: await Promise.all(specs) };
    }),

  async dataBreakpointInfo(
    { variablesReference, name, frameId }: Dap.DataBreakpointInfoArguments,
    { adapter, signal },
  ): Promise<Dap.DataBreakpointInfoResponse['body']> {
    const { debuggee } = adapter;
    const named = async (): Promise<Row['field']> => {
      const { stop, item: frame } = adapter.frames.get(frameId);
      return debuggee.expressions.fieldNamed(stop, frame, name, signal);
    };
    const field = variablesReference
      ? adapter.parents.get(variablesReference).item.shown.get(name)?.field
      : frameId === undefined
        ? undefined
        : await named().catch(ignore);
    if (!field) return { dataId: null, description: 'The JVM can watch only fields, not local variables or elements.' };
    const owner = await field.info.owner.name();
    const dataId = `${owner}.${field.info.name}@${field.object?.value ?? field.info.owner.id}`;
    adapter.dataPlaces.set(dataId, { kind: 'data', field: field.info, object: field.object });
    const accessTypes: Dap.DataBreakpointAccessType[] = debuggee.vm.agent.can('canWatchFieldAccess')
      ? ['read', 'write', 'readWrite']
      : ['write'];
    return {
      dataId,
      description: `${withoutPackage(owner)}${field.object ? `@${field.object.value}` : ''}.${field.info.name}`,
      accessTypes,
      canPersist: false,
    };
  },

  async setExceptionBreakpoints(
    { filters = [], filterOptions = [] }: Dap.SetExceptionBreakpointsArguments,
    { adapter },
  ) {
    const chosen = new Map<FilterId, ExceptionTest>();
    const asked: Dap.ExceptionFilterOptions[] = [...filters.map((filterId) => ({ filterId })), ...filterOptions];
    const breakpoints = asked.map(({ filterId, condition }): Dap.Breakpoint => {
      const filter = EXCEPTION_FILTERS.find(({ id }) => id === filterId);
      if (!filter)
        return {
          verified: false,
          message: `There is no exception filter "${filterId}". Use uncaught, userUnhandled or caught.`,
        };
      try {
        chosen.set(filter.id, parseExceptionCondition(condition));
        return { verified: true };
      } catch (error) {
        return { verified: false, message: messageOf(error) };
      }
    });
    adapter.exceptionFilters = chosen;
    await adapter.run?.debuggee?.exceptions.setFilters(chosen);
    return { breakpoints };
  },

  async breakpointLocations({ source, line, endLine = line }: Dap.BreakpointLocationsArguments, { adapter }) {
    const { client } = adapter;
    const file = await readSource(client.pathOf(source));
    if (typeof file === 'string') return { breakpoints: [] };
    const lines = file.code
      .split(/\r\n?|\n/)
      .map((text, index) => ({ text, number: index + 1 }))
      .slice(client.ownLine(line) - 1, client.ownLine(endLine));
    const outline = file.isJava && lines.some(({ text }) => text.includes('->')) ? await file.outline() : undefined;
    const breakpoints = lines.flatMap(({ text, number }) => {
      const lambdas = outline ? lambdasOn(outline, number).map(({ firstCode }) => firstCode.column) : [];
      const columns = text.trim() ? new Set([text.search(/\S/) + 1, ...lambdas]) : [];
      return [...columns].map((column) => ({ line: client.line(number), column: client.column(column) }));
    });
    return { breakpoints };
  },
} satisfies Handlers;
