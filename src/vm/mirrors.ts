import { hasCountedFrameIds } from '../java/releases';
import type { Agent } from './agent';
import { Heap } from './heap/heap';
import { Strings } from './heap/strings';
import { FrameIdGuess } from './threads/frameIdGuess';
import { Threads } from './threads/threads';
import { Types } from './types/types';

/** What can be read from a JVM and written to it, with no events and no calls. */
export class Mirrors {
  readonly types: Types;
  readonly heap: Heap;
  readonly strings: Strings;
  readonly threads: Threads;
  readonly frameIds: FrameIdGuess;

  constructor(readonly agent: Agent) {
    this.types = new Types(agent);
    this.heap = new Heap(agent, this.types);
    this.strings = new Strings(agent, this.types, this.heap);
    this.threads = new Threads(agent, this.types);
    this.frameIds = new FrameIdGuess(hasCountedFrameIds(agent.version.vmName));
  }
}
