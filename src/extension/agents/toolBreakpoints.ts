// The breakpoints that tools set. They are the editor's, so that the user sees them, and so they hold in every session.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { WantedBreakpoint } from '../../mcp/host';

const STORED = 'toolBreakpoints';

interface Placed {
  readonly breakpoint: vscode.Breakpoint;
  /** A breakpoint whose rules the user has edited since is the user's. */
  readonly rules: string;
  /** The sessions that have asked for it. */
  readonly owners: Set<object>;
}

let placed: Placed[] = [];
let memory: vscode.Memento | undefined;

function rulesOf(breakpoint: vscode.Breakpoint): string {
  const { condition, hitCondition, logMessage, functionName } = breakpoint as vscode.FunctionBreakpoint;
  return JSON.stringify([condition, hitCondition, logMessage, functionName].map((text) => text || ''));
}

function startIn(breakpoint: vscode.Breakpoint, uri: vscode.Uri): vscode.Position | undefined {
  const { location } = breakpoint as Partial<vscode.SourceBreakpoint>;
  return location?.uri.toString() === uri.toString() ? location.range.start : undefined;
}

/** Of two breakpoints in one place the editor drops either, so each of ours takes a free column in the line's indent. */
function breakpointFor(wanted: WantedBreakpoint, others: readonly vscode.Breakpoint[]): vscode.Breakpoint {
  const rules = [true, wanted.condition, wanted.hitCondition, wanted.logMessage] as const;
  if ('method' in wanted) return new vscode.FunctionBreakpoint(wanted.method, ...rules);
  const uri = vscode.Uri.file(wanted.file);
  let at = new vscode.Position(wanted.line - 1, 1);
  while (others.some((other) => startIn(other, uri)?.isEqual(at))) at = at.translate(0, 1);
  return new vscode.SourceBreakpoint(new vscode.Location(uri, at), ...rules);
}

function serves({ breakpoint, rules }: Placed, wanted: WantedBreakpoint): boolean {
  if (!breakpoint.enabled || rules !== rulesOf(breakpointFor(wanted, []))) return false;
  return 'method' in wanted || startIn(breakpoint, vscode.Uri.file(wanted.file))?.line === wanted.line - 1;
}

/** Replaces those of one session. */
export function placeBreakpoints(owner: object, wanted: readonly WantedBreakpoint[]): void {
  if (placed.length + wanted.length === 0) return;
  const present = vscode.debug.breakpoints;
  placed = placed.filter(({ breakpoint, rules }) => present.includes(breakpoint) && rulesOf(breakpoint) === rules);
  for (const { owners } of placed) owners.delete(owner);
  const missing = wanted.filter((each) => !placed.find((old) => serves(old, each))?.owners.add(owner));
  const removed = placed.filter(({ owners }) => owners.size === 0).map(({ breakpoint }) => breakpoint);
  const kept = present.filter((breakpoint) => !removed.includes(breakpoint));
  const added: vscode.Breakpoint[] = [];
  for (const each of missing) added.push(breakpointFor(each, [...kept, ...added]));
  placed = [
    ...placed.filter(({ owners }) => owners.size > 0),
    ...added.map((breakpoint) => ({ breakpoint, rules: rulesOf(breakpoint), owners: new Set([owner]) })),
  ];
  void memory?.update(STORED, Object.fromEntries(placed.map(({ breakpoint, rules }) => [breakpoint.id, rules])));
  if (removed.length > 0) vscode.debug.removeBreakpoints(removed);
  if (added.length > 0) vscode.debug.addBreakpoints(added);
}

/** A tool means the whole line, and a column would leave out its lambdas. */
export function dropColumns({ source, breakpoints = [] }: Dap.SetBreakpointsArguments): void {
  if (placed.length === 0 || !source.path) return;
  const uri = vscode.Uri.file(source.path);
  const starts = placed.flatMap(({ breakpoint }) => startIn(breakpoint, uri) ?? []);
  for (const each of breakpoints)
    if (starts.some(({ line, character }) => line + 1 === each.line && character + 1 === each.column))
      delete each.column;
}

/** The editor brings back the breakpoints of a window that was closed in the middle of a session. */
export function registerToolBreakpoints(workspaceState: vscode.Memento): vscode.Disposable[] {
  memory = workspaceState;
  const left = workspaceState.get<Record<string, string>>(STORED, {});
  if (Object.keys(left).length === 0) return [];
  const remove = (restored: readonly vscode.Breakpoint[]): void => {
    const ours = restored.filter((breakpoint) => left[breakpoint.id] === rulesOf(breakpoint));
    if (ours.length > 0) vscode.debug.removeBreakpoints(ours);
  };
  void workspaceState.update(STORED, undefined);
  remove(vscode.debug.breakpoints);
  return [vscode.debug.onDidChangeBreakpoints(({ added }) => remove(added))];
}
