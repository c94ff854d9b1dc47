import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { WatchableField } from '../../session/operations/breakpoints';
import type { Evaluated, FrameRef, Parent } from '../../session/results';
import { Addresses } from './addresses';
import { Handles } from './handles';

const ENDED_FRAME: FrameRef = { lifetime: AbortSignal.abort(), scopes: () => Promise.resolve([]) };

/** The numbers and ids by which a client names what it has been shown. */
export class References {
  readonly frames = new Handles<FrameRef>(() => this.gone('frame'));
  readonly parents = new Handles<Parent>(() => this.gone('variable'));
  readonly addresses = new Addresses();
  readonly fields = new Map<string, WatchableField>();

  constructor(private readonly gone: (what: string) => Error) {}

  frameId(frame: FrameRef): number {
    return this.frames.add(frame, frame.position?.frame);
  }

  /** For a request that may do without its frame, and so decides by itself what it means that the frame has ended. */
  optionalFrame(frameId: number | undefined): FrameRef | undefined {
    return frameId === undefined ? undefined : (this.frames.find(frameId) ?? ENDED_FRAME);
  }

  expansion({
    type,
    children,
  }: Evaluated): Pick<Dap.Variable, 'type' | 'variablesReference' | 'indexedVariables' | 'namedVariables'> {
    const variablesReference = children ? this.parents.add(children) : 0;
    return { type, variablesReference, indexedVariables: children?.indexed, namedVariables: children?.named };
  }

  forgetVm(): void {
    this.fields.clear();
    this.addresses.clear();
  }
}
