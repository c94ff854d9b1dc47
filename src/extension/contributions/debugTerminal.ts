import type { Contribution } from './contribution';

export const TERMINAL_PROFILE = 'jvmDebug.terminal';
export const TERMINAL_NAME = 'JVM Debug Terminal';
/** Of the session under which a terminal's JVMs stand. */
export const TERMINAL_TYPE = 'jvm-terminal';

export const debugTerminal = {
  commands: { openTerminal: { title: `Open ${TERMINAL_NAME}`, palette: 'true' } },
  terminalProfiles: [{ id: TERMINAL_PROFILE, title: TERMINAL_NAME, icon: 'debug' }],
  debuggers: [{ type: TERMINAL_TYPE, label: TERMINAL_NAME, hiddenWhen: 'true' }],
} satisfies Contribution;
