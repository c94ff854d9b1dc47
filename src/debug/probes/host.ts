import type { MethodId } from '../../jdwp/ids';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import type { DebugContext } from '../context';
import type { Expressions } from '../expressions';
import type { Redefinitions } from '../redefinition/redefinitions';
import type { Site } from './site';

/** What the parts of one JVM's probes share. */
export interface RuntimeHost {
  readonly vm: Vm;
  readonly context: DebugContext;
  readonly expressions: Expressions;
  readonly redefinitions: Redefinitions;
  /** Is given the agent's `Guard`, before any probe runs code of the program's. */
  readonly onGuard: (guard: TypeMirror) => Promise<void>;
  /** Those that the agent keeps in each class. A site whose method has been replaced is among them, but not in the code. */
  readonly sites: Map<TypeMirror, readonly Site[]>;
  /** The methods in which a breakpoint is set by its offset. */
  readonly keptAsIs: Set<{ readonly method: MethodId }>;
}
