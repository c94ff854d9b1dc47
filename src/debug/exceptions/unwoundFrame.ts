import { locate, nowhere, PastFrame } from '../stack/pastFrame';
import type { Stop } from '../threads/stop';
import type { RecordedFrame } from './exceptionDetails';

/** A frame that an exception has left. Its variables and its `this` are no more. */
export class UnwoundFrame extends PastFrame {
  readonly whyNotLive = 'The exception has already left this frame. Choose one below it.';

  static async of({ thread }: Stop, { method, ...recorded }: RecordedFrame): Promise<UnwoundFrame> {
    const place = { ...recorded, methodName: method };
    return new UnwoundFrame(thread, 0, (await locate(thread.vm, place)) ?? (await nowhere(thread.vm)), place);
  }
}
