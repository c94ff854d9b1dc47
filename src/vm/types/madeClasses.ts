// The classes that hot code replace makes, to hold what an edit has added to a loaded class.
import { UserError } from '../../util/errors';

const PART = /\$\$(Edit|Field|Glue)\d+$|(^|\.)JvmDebug\$\$\w+$/;

export function isMadeForEdit(className: string): boolean {
  return PART.test(className);
}

/** The class whose code a companion has, or the name itself for any other class. */
export function hostNameOf(className: string): string {
  return className.replace(/\$\$Edit\d+$/, '');
}

/** An added static field has no value until its initializer has run, which only a call may make it do. */
export class Unstarted extends UserError {
  constructor() {
    super('Its initializer runs when the field is first used.');
  }
}

export const HISTORY_PACKAGE = 'java.jvmdebug.history.';
const HISTORY_DESCRIPTORS = `L${HISTORY_PACKAGE.replaceAll('.', '/')}`;

/** No listing has these, since a name such as `Step` or `Type` must mean a class of the program's. */
export function isOfRecording(signature: string): boolean {
  return signature.startsWith(HISTORY_DESCRIPTORS);
}
