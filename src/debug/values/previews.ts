import type { Settings } from '../../config/settings';
import { withoutPackage } from '../../java/descriptors';
import { escapeUnprintable, primitiveLiteral, primitiveText, stringLiteral } from '../../java/literals';
import { orMissing } from '../../jdwp/errors';
import { asObject, isPrimitive, type Reference, type Value } from '../../jdwp/values';
import type { HeapReads } from '../../vm/heap/heap';
import type { Mirrors } from '../../vm/mirrors';
import { isSynthetic } from '../../vm/types/typeMirror';
import { elementsOf } from './collections';
import { proxyPreview, writtenFields } from './proxies/proxyPreviews';
import { Reader, UnknownLayout } from './reader';
import { isUnloadedCollection } from './readers/hibernate';
import { simpleRuleFor } from './simpleValues';
import type { Elements, Item } from './structures';

export interface Format {
  readonly hex: boolean;
  readonly isQualified: boolean;
  readonly isLogical: boolean;
}

/** Characters of a string, by how deep in a preview it is. */
const TEXT_LIMITS = [1000, 40, 20, 20];
const PARTS = 5;
const PRIMITIVE_PARTS = 10;

export function previewsFor(vm: Mirrors, settings: Settings, hex = settings.showHex, heap?: HeapReads): Previews {
  const { showQualifiedNames: isQualified, showLogicalViews: isLogical } = settings;
  return new Previews(new Reader(vm, heap), { hex, isQualified, isLogical });
}

/** One-line texts for values. They come from bounded reads of fields, and run no code in the target. */
export class Previews {
  constructor(
    readonly reader: Reader,
    readonly format: Format,
  ) {}

  line(value: Value): Promise<string> {
    return this.show(value, 0);
  }

  /** Short enough to stand inside another line. */
  brief(value: Value): Promise<string> {
    return this.nested(value, 1);
  }

  /** A string or primitive as the program would print it, with no quotes. */
  async plain(value: Value, limit: number): Promise<string> {
    if (isPrimitive(value)) return primitiveText(value);
    return value.tag === 's' ? this.reader.text(value, limit) : this.line(value);
  }

  async className(object: Reference): Promise<string> {
    const name = escapeUnprintable(await (await this.reader.typeOf(object)).name());
    return this.format.isQualified ? name : withoutPackage(name);
  }

  private nested(value: Value, depth: number): Promise<string> {
    return this.show(value, depth).catch(orMissing('?', 'INVALID_INDEX', 'INVALID_LENGTH'));
  }

  private async show(value: Value, depth: number): Promise<string> {
    if (isPrimitive(value)) return primitiveLiteral(value, this.format.hex);
    const object = asObject(value);
    if (!object) return value.tag === 'V' ? 'void' : 'null';
    const limit = TEXT_LIMITS[depth];
    if (limit === undefined) return '…';
    if (object.tag !== 's') return this.showObject(object, depth, limit);
    const { text, length } = await this.reader.vm.strings.excerpt(object, limit);
    return stringLiteral(text) + (length <= limit ? '' : depth > 0 ? '…' : `… (${length} chars)`);
  }

  private async showObject(object: Reference, depth: number, limit: number): Promise<string> {
    const { reader } = this;
    const nested = (inner: Value): Promise<string> => this.nested(inner, depth + 1);
    const instead = (target: Value): Promise<string> => this.show(target, depth);
    const ofProxy = this.format.isLogical && (await proxyPreview(reader, object, { ...this.format, instead, nested }));
    if (ofProxy) return ofProxy;
    const isListed = object.tag === '[' || this.format.isLogical;
    const [className, lineage, elements] = await Promise.all([
      this.className(object),
      reader.lineageOf(object),
      isListed ? elementsOf(reader, object) : undefined,
    ]);
    if (isListed && (await isUnloadedCollection(reader, object))) return `${className} (not loaded)`;
    try {
      if (elements) return await this.showElements(className, elements, depth);
      const rule = simpleRuleFor(lineage);
      if (rule)
        return await rule(await reader.snapshot(object), { reader, hex: this.format.hex, limit, className, nested });
    } catch (error) {
      if (!(error instanceof UnknownLayout)) throw error;
    }

    const isRecord = lineage.includes('java.lang.Record');
    const label = isRecord
      ? className.replace(/[^.]*\$\d*/, '')
      : `${className.replace(/\$\$Lambda.*/, ' lambda')}@${object.value}`;
    if (depth > (isRecord ? 1 : 0)) return isRecord ? `${label}[…]` : label;
    const { fields, values } = await (this.format.isLogical ? writtenFields(reader, object) : reader.snapshot(object));
    const shown = fields.flatMap((field, at) =>
      isSynthetic(field) ? [] : [{ name: field.name, value: values[at] as Value }],
    );
    const parts = await Promise.all(
      shown.slice(0, PARTS).map(async ({ name, value }) => `${escapeUnprintable(name)}=${await nested(value)}`),
    );
    const inside = [...parts, ...(shown.length > PARTS ? ['…'] : [])].join(', ');
    return isRecord ? `${label}[${inside}]` : inside ? `${label} {${inside}}` : label;
  }

  private async showElements(className: string, elements: Elements, depth: number): Promise<string> {
    const isArray = className.endsWith('[]');
    const label = isArray
      ? className.replace('[]', `[${elements.size}]`)
      : `${collectionName(className)} size=${elements.size}`;
    if (depth > 0 || elements.size === 0) return label;
    const items = await elements.page(0, /^[a-z]+\[\]$/.test(className) ? PRIMITIVE_PARTS : PARTS);
    const showItem = async ({ key, value }: Item): Promise<string> =>
      (await Promise.all((key ? [key, value] : [value]).map((part) => this.nested(part, 1)))).join('=');
    const parts = await Promise.all(items.map(showItem));
    const inside = [...parts, ...(elements.size > items.length ? ['…'] : [])].join(', ');
    return isArray || items[0]?.key ? `${label} {${inside}}` : `${label} [${inside}]`;
  }
}

/** `List.of` and its kin return classes whose names tell a reader nothing. */
function collectionName(className: string): string {
  return className.replace(/^ImmutableCollections\$(?:Sub)?(List|Set|Map).*/, '$1').replace(/^Collections\$/, '');
}
