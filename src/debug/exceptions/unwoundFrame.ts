import { codeAt, nowhere, PastFrame, typesNamedIn } from '../stack/pastFrame';
import type { Stop } from '../threads/stop';
import type { RecordedFrame } from './exceptionDetails';

/** A frame that an exception has left. Its variables and its `this` are no more. */
export class UnwoundFrame extends PastFrame {
  override readonly note = ' [unwound]';
  readonly whyNotLive = 'The exception has already left this frame. Choose one below it.';

  static async allOf({ thread }: Stop, recorded: readonly RecordedFrame[]): Promise<UnwoundFrame[]> {
    const [named, unknown] = [typesNamedIn(thread.vm), await nowhere(thread.vm)];
    const rows = recorded.map(async ({ method, ...rest }) => {
      const place = { ...rest, methodName: method };
      const found = await codeAt(thread, place, named);
      return (found.length > 0 ? found : [undefined]).map((code) => new UnwoundFrame(thread, 0, place, code, unknown));
    });
    return (await Promise.all(rows)).flat();
  }
}
