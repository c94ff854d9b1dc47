import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { EXCEPTION_FILTERS } from '../../debug/exceptions/exceptionFilters';
import type { Capability } from '../../jdwp/capabilities';
import type { Abilities } from '../../session/client';

export const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsTerminateRequest: true,
  supportTerminateDebuggee: true,
  supportsRestartRequest: true,
  supportsCancelRequest: true,
  supportsDelayedStackTraceLoading: true,
  supportsSingleThreadExecutionRequests: true,
  supportsTerminateThreadsRequest: true,

  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsFunctionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsBreakpointLocationsRequest: true,
  breakpointModes: [
    {
      mode: 'default',
      label: 'Default',
      description: 'As the setting jvmDebug.suspend says.',
      appliesTo: ['source', 'instruction'],
    },
    {
      mode: 'thread',
      label: 'Suspend Thread',
      description: 'Other threads keep running.',
      appliesTo: ['source', 'instruction'],
    },
    { mode: 'all', label: 'Suspend All', description: 'Every thread stops.', appliesTo: ['source', 'instruction'] },
  ],
  supportsExceptionFilterOptions: true,
  supportsExceptionInfoRequest: true,
  exceptionBreakpointFilters: EXCEPTION_FILTERS.map(({ id, label, description }) => ({
    filter: id,
    label,
    description,
    default: id === 'uncaught',
    supportsCondition: true,
    conditionDescription: 'IOException, com.shop.*, !FileNotFoundException',
  })),

  supportsStepInTargetsRequest: true,
  supportsSteppingGranularity: true,
  supportsRestartFrame: true,
  supportsDisassembleRequest: true,
  supportsLoadedSourcesRequest: true,
  supportsModulesRequest: true,

  supportsEvaluateForHovers: true,
  supportsClipboardContext: true,
  supportsValueFormattingOptions: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['.'],
};

const NEEDS: Partial<Record<keyof Dap.Capabilities, Capability>> = {
  supportsDataBreakpoints: 'canWatchFieldModification',
  supportsRestartFrame: 'canPopFrames',
  supportsDisassembleRequest: 'canGetBytecodes',
  supportsInstructionBreakpoints: 'canGetBytecodes',
  supportsStepInTargetsRequest: 'canGetConstantPool',
};

const IN_SNAPSHOTS = /ConfigurationDone|Cancel|DelayedStackTrace|Completions/;

/** The names of the capabilities that a target cannot back. */
export function withdrawnBy(can: Abilities): string[] {
  const lacking =
    can === 'readOnly'
      ? Object.entries(CAPABILITIES).filter(([name, is]) => is === true && !IN_SNAPSHOTS.test(name))
      : Object.entries(NEEDS).filter(([, capability]) => !can(capability));
  return lacking.map(([name]) => name);
}

/** Whether a `capabilities` event is that of a read-only target. Every debug agent can back conditions. */
export function announcesSnapshot({ capabilities }: Dap.CapabilitiesEvent['body']): boolean {
  return capabilities.supportsConditionalBreakpoints === false;
}
