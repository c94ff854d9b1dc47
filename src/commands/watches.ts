// jdb watches a field by its name, in every object and before its class is loaded. A data breakpoint needs a variable.
import type { DataPlace } from '../debug/breakpoints/breakpoint';
import { watchField } from '../debug/breakpoints/fieldWatch';
import { namesClass } from '../debug/breakpoints/functionLocator';
import { HitRules } from '../debug/breakpoints/hitRules';
import type { Debuggee } from '../debug/debuggee';
import { UserError } from '../util/errors';
import { RequestGroup } from '../vm/events/eventRequests';
import type { FieldInfo } from '../vm/types/typeMirror';
import { nameOf } from './arguments';
import { perJvm, type Action, type Host } from './host';
import { misuse } from './table';

const FORM = /^(?:(access|all)\s+)?(?:\*\.)?([\p{ID_Continue}$.]+)\.([\p{ID_Continue}$]+)$/u;
const KINDS = { read: 'accesses', write: 'modification' } as const;

type Access = keyof typeof KINDS;
interface Watch {
  readonly label: string;
  readonly className: string;
  readonly fieldName: string;
  readonly access: Access;
}

/** What ends each watch, by its label. */
const active = perJvm(() => new Map<string, () => void>());

function parse(command: 'watch' | 'unwatch', argument: string): Watch[] {
  const [, mode, className, fieldName] = FORM.exec(argument) ?? [];
  if (!className || !fieldName) throw misuse(command);
  const accesses: Access[] = mode === 'all' ? ['read', 'write'] : mode ? ['read'] : ['write'];
  return accesses.map((access) => ({
    label: `watch ${KINDS[access]} of ${className}.${fieldName}`,
    className,
    fieldName,
    access,
  }));
}

function arm(debuggee: Debuggee, field: FieldInfo, access: Access, requests: RequestGroup): Promise<void> {
  const place: DataPlace = { kind: 'data', field, object: undefined, access };
  // No client knows it as a breakpoint, so it has no id of theirs.
  const rules = new HitRules(debuggee, { id: 0, spec: { key: '', place }, status: { state: 'bound' } });
  return watchField(debuggee, place, rules, requests);
}

async function add(host: Host, { label, className, fieldName, access }: Watch): Promise<string> {
  const { debuggee } = host;
  debuggee.vm.agent.require(access === 'read' ? 'canWatchFieldAccess' : 'canWatchFieldModification');
  active(host).get(label)?.();
  const requests = new RequestGroup(debuggee.vm.requests);
  const armed = new Set<FieldInfo>();
  let status: string | undefined;
  let isDeferred = false;
  const update = async (): Promise<void> => {
    const types = subscription.types();
    const found = await Promise.all(
      types.map(async (type) => (await type.allFields()).find(({ name }) => name === fieldName)),
    );
    const fresh = [...new Set(found)].filter((field): field is FieldInfo => field !== undefined && !armed.has(field));
    for (const field of fresh) armed.add(field);
    await Promise.all(fresh.map((field) => arm(debuggee, field, access, requests)));
    if (fresh.length > 0) status = `Set ${isDeferred ? 'deferred ' : ''}${label}`;
    else if (types[0] && armed.size === 0) status = `Unable to set ${label}: ${nameOf(types[0])} has no such field.`;
    else return;
    if (isDeferred) debuggee.context.listener.message(status);
  };
  const subscription = debuggee.classes.subscribe(
    {
      key: `watch ${className}`,
      patterns: [{ name: `*${className.replace(/^.*[.$]/, '')}` }],
      mayBe: (candidate) => namesClass(className, candidate),
    },
    update,
  );
  const end = (): void => {
    subscription.cancel();
    requests.clear();
    active(host).delete(label);
  };
  active(host).set(label, end);
  await subscription.listed.then(update);
  isDeferred = true;
  if (!status || armed.size > 0) return status ?? `Deferring ${label}. It will be set after the class is loaded.`;
  end();
  throw new UserError(status);
}

export const watchActions = {
  async watch(host, argument) {
    if (!argument) return [...active(host).keys()].join('\n') || 'No watchpoints set.';
    return (await Promise.all(parse('watch', argument).map((watch) => add(host, watch)))).join('\n');
  },

  unwatch(host, argument) {
    const labels = parse('unwatch', argument)
      .map(({ label }) => label)
      .filter((label) => active(host).has(label));
    if (labels.length === 0) throw new UserError(`There is no watch of ${argument}. "watch" lists them.`);
    for (const label of labels) active(host).get(label)?.();
    return labels.map((label) => `Removed: ${label}`).join('\n');
  },
} satisfies Record<string, Action>;
