import type { Location } from '../../jdwp/ids';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { ClassQuery } from '../classWatch';
import type { BreakpointStatus } from './breakpoint';

/** Knows where in the loaded code one breakpoint belongs. */
export interface Locator {
  readonly classes: ClassQuery;
  /** Called again with all classes whenever one more has loaded. */
  locate(types: readonly TypeMirror[]): Promise<{ status: BreakpointStatus; locations: readonly Location[] }>;
}
