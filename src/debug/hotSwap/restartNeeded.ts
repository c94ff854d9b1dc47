import { UserError } from '../../util/errors';

/** The JVM will not take this change while it runs. */
export class RestartNeeded extends UserError {
  constructor(reason: string) {
    super(`Hot code replace failed: ${reason} The program still runs its old code. Restart it to apply the change.`);
  }
}
