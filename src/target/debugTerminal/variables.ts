/** Names the file with the editor's address. jvm/terminal does nothing without it. */
export const ADDRESS_VARIABLE = 'JVM_DEBUG_TERMINAL';

/** Whether this is the option that marks the child of a stand-in. */
export function isTicket(option: string): boolean {
  return option.startsWith('-Djvmdebug.ticket=');
}

/** That of another terminal, from which the editor itself may have been started. */
const OWN_AGENT = /(?:"-javaagent:[^"]*|-javaagent:\S*)jvm-debug-[\da-f]{8}\.jar"?\s*/g;

/** Ours is first, so that the user's own agents start only in the child. */
export function withAgent(jar: string, usersOptions = ''): string {
  const agent = `-javaagent:${jar}`;
  return `${/[\s']/.test(jar) ? `"${agent}"` : agent} ${usersOptions.replace(OWN_AGENT, '')}`.trim();
}
