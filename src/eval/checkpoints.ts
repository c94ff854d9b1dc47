import { UserError } from '../util/errors';

const STEPS_BETWEEN_YIELDS = 2000;
/** Code in a lambda or a switch is checked for each type that it may have to fit, and nesting multiplies those. */
const MAX_CHECKS_OF_A_NODE = 300;

/** Awaited at each node of a tree. It keeps deep trees off the stack, and lets a cancel into work that needs no I/O. */
export class Checkpoints {
  private steps = 0;
  private readonly checks = new Map<object, number>();

  constructor(private readonly signal: AbortSignal) {}

  /** Before a node runs. A loop may have a call checked anew in each round, so the count of checks starts again. */
  step(): Promise<void> {
    if (this.checks.size > 0) this.checks.clear();
    return this.pass();
  }

  /** Before a node is checked. The error is no Problem, after which the next overload would be tried. */
  async check(node: object): Promise<void> {
    const count = (this.checks.get(node) ?? 0) + 1;
    this.checks.set(node, count);
    if (count > MAX_CHECKS_OF_A_NODE)
      throw new UserError(
        'The expression nests too many lambdas or switches whose types are open. Cast them, or move some into variables.',
      );
    return this.pass();
  }

  private async pass(): Promise<void> {
    if (++this.steps % STEPS_BETWEEN_YIELDS === 0) await new Promise(setImmediate);
    this.signal.throwIfAborted();
  }
}
