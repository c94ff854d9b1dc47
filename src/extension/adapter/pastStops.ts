import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { BodyOf } from '../../dap/protocol/customRequests';

/** `detail` is what a description has after "In the past". */
export type PastStop = Dap.StoppedEvent['body'] & { detail?: string };

/** Makes up for what VS Code's Call Stack does with a stop in the past. */
export class PastStops {
  private isPast = false;
  private thread: number | undefined;

  /** `forget` makes the editor drop the label of each thread, which it would keep from a stop of another time. */
  adapt({ event, body }: Partial<Dap.Event>, forget: (threadId: number) => void): void {
    const { thread } = this;
    if (event === 'past') this.isPast = (body as BodyOf<'past'>).isPast;
    if (event === 'stopped') this.thread = (body as PastStop).threadId;
    if (event === 'past' || (this.isPast && thread !== this.thread)) forget(thread ?? 0);
    if (event !== 'stopped' || !this.isPast) return;
    // A long label pushes the thread's name out of its row, so the rest goes beside the current line.
    const [, description, detail] = /^(.*?): (.*)/s.exec((body as PastStop).description ?? '') ?? [];
    if (detail) Object.assign(body as PastStop, { description, detail });
  }
}
