import type { DebugProtocol as Dap } from '@vscode/debugprotocol';

/** `returning` lasts until the stop of the present has been shown again. */
export type Time = 'present' | 'past' | 'returning';

const HEADINGS: Record<string, string> = {
  step: 'Step completed',
  restart: 'Step completed',
  exception: 'Exception occurred',
  pause: 'Paused',
  entry: 'Stopped at entry',
  'data breakpoint': 'Watchpoint hit',
};

/** A trace, a pop and a stop in the past describe themselves. The descriptions of others are written for an editor. */
export function headingOf({ reason, description, hitBreakpointIds }: Dap.StoppedEvent['body'], time: Time): string {
  if (time === 'returning') return 'Back in the present';
  if (time === 'past' && description) return description.replace(/: (.*)/s, ' ($1)');
  const isSelfNamed = (reason === 'function breakpoint' || reason === 'restart') && !hitBreakpointIds;
  return (isSelfNamed ? description : undefined) ?? HEADINGS[reason] ?? 'Breakpoint hit';
}
