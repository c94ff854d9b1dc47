import { UserError } from '../../util/errors';
import { Problem } from '../problem';

/** The source has the variable, and the frame does not. No other reading of the name is right. */
export class OutOfReach extends UserError {}

/** A member that the static type lacks. The value's own class may have it. */
export class Unresolved extends Problem {}

/** Nor has it a getter to go through, so a proxy's target may be asked. */
export class NoSuchProperty extends Unresolved {}

/** It takes the values to decide this, since the class file has lost their types. */
export class Doubtful extends Problem {}
