import { ifGone } from '../jdwp/errors';
import { PinSet, type Pins } from '../vm/heap/pins';
import type { Datum, Local } from './tree';

/** The variables declared in the Debug Console. They keep their objects alive until the debugger leaves. */
export class ConsoleVariables {
  private readonly held = new Map<Local, { value: Datum; pins: PinSet }>();
  readonly byName = new Map<string, Local>();
  /** Changes when a name gets a new meaning. */
  version = 0;

  constructor(private readonly pins: Pins) {}

  values(): Map<Local, Datum> {
    return new Map([...this.held].map(([local, { value }]) => [local, value]));
  }

  valueNamed(name: string): Datum | undefined {
    const local = this.byName.get(name);
    return local && this.held.get(local)?.value;
  }

  remove(name: string): void {
    const local = this.byName.get(name);
    if (!local) return;
    this.held.get(local)?.pins.release();
    this.held.delete(local);
    this.byName.delete(name);
    this.version++;
  }

  /** Takes over what an evaluation has declared, and what it has assigned to earlier variables. */
  update(declared: readonly Local[], values: ReadonlyMap<Local, Datum>): void {
    const replaced: Local[] = [];
    for (const local of declared.filter((each) => values.has(each))) {
      replaced.push(...[this.byName.get(local.name) ?? []].flat());
      this.byName.set(local.name, local);
      this.version++;
    }
    const unused: (PinSet | undefined)[] = replaced.map((local) => this.held.get(local)?.pins);
    for (const local of replaced) this.held.delete(local);
    for (const local of this.byName.values()) {
      const [value, before] = [values.get(local), this.held.get(local)];
      if (!value || value === before?.value) continue;
      const pins = new PinSet(this.pins);
      if (value.tag !== 'text') pins.keep(value).catch(ifGone);
      this.held.set(local, { value, pins });
      unused.push(before?.pins);
    }
    for (const pins of unused) pins?.release();
  }
}
