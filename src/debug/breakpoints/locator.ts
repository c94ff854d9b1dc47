import type { Location } from '../../jdwp/ids';
import type { LineEntry, MethodMirror } from '../../vm/types/methodMirror';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';
import type { ClassQuery } from '../classWatch';
import type { BreakpointStatus } from './breakpoint';

/** Knows where in the loaded code one breakpoint belongs. */
export interface Locator {
  readonly classes: ClassQuery;
  /** Called again with all classes whenever one more has loaded. */
  locate(types: readonly TypeMirror[]): Promise<{ status: BreakpointStatus; locations: readonly Location[] }>;
}

export interface MethodLines {
  readonly info: MethodInfo;
  readonly code: MethodMirror;
  /** `compiled` is the number in the class file, where that differs. Each copy of inlined code has its own. */
  readonly lines: readonly (LineEntry & { readonly compiled?: number })[];
}
