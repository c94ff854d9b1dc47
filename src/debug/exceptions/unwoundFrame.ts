import { classDescriptor } from '../../java/descriptors';
import { Frame } from '../../vm/threads/frame';
import { codeOf, type LocalVariable } from '../../vm/types/methodMirror';
import type { Stop } from '../threads/stop';
import type { RecordedFrame } from './exceptionDetails';

/** A frame that an exception has left. Expressions see its class, but its variables and its `this` are no more. */
export class UnwoundFrame extends Frame {
  override readonly variables = (): Promise<LocalVariable[]> => Promise.resolve([]);
  override readonly thisObject = (): Promise<undefined> => Promise.resolve(undefined);

  override current(): Promise<Frame> {
    return Promise.resolve(this);
  }

  static async of({ thread }: Stop, { className, method, line }: RecordedFrame): Promise<UnwoundFrame> {
    const [type] = await thread.vm.types.named(classDescriptor(className));
    const places = ((await type?.methods()) ?? [])
      .filter(({ name }) => name === method)
      .map(async (info) => {
        const mirror = codeOf(info);
        const start = (await mirror.lines()).find((each) => each.line === line);
        return start && mirror.location(start.index);
      });
    const found = (await Promise.all(places)).find(Boolean);
    if (found) return new UnwoundFrame(thread, 0, found);
    // A class that brings no names of its own into scope.
    const nowhere = codeOf(await thread.vm.types.coreMethod('Object', '<init>', '()V')).location(0);
    return new UnwoundFrame(thread, 0, nowhere);
  }
}
