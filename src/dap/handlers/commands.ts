import type { CommandRequests } from '../custom/commands';
import type { Handlers } from '../handler';

export const commandHandlers = {
  async threadDump(_: object, { adapter }): Promise<CommandRequests['threadDump']['body']> {
    const { threadDump } = await import('../../diagnostics/locks/threadDump');
    return { text: await threadDump(adapter.debuggee) };
  },
} satisfies Handlers;
