import type { Settings } from '../../config/settings';
import { withoutPackage } from '../../java/descriptors';
import { escapeUnprintable, primitiveLiteral, primitiveText, stringLiteral } from '../../java/literals';
import { isGone, orMissing } from '../../jdwp/errors';
import { asObject, isPrimitive, NULL, type Reference, type Value } from '../../jdwp/values';
import { awaitedLater } from '../../util/async';
import { required } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { HeapReads } from '../../vm/heap/heap';
import type { Mirrors } from '../../vm/mirrors';
import { isSynthetic } from '../../vm/types/typeMirror';
import { elementsOf, requiredElements } from './collections';
import { proxyPreview, writtenFields } from './proxies/proxyPreviews';
import { ifUnknownLayout, Reader, UnknownLayout } from './reader';
import { bytesAsText, wholeArray } from './readers/jdk/bytes';
import type { ItemText, Showing } from './readers/family';
import { ruleFor } from './readers/table';
import type { Format, Lines } from './rows';
import type { Elements, Item } from './structures';

interface Room {
  /** Characters of a string. */
  readonly limit: number;
  /** Elements or fields. */
  readonly parts: number;
  /** No further element is added to a text of this length. */
  readonly width: number;
}

/** By how deep in a preview a value is. */
const ROOMS: readonly Room[] = [
  { limit: 1000, parts: 5, width: 160 },
  { limit: 40, parts: 3, width: 80 },
  { limit: 20, parts: 2, width: 40 },
  { limit: 20, parts: 0, width: 0 },
];
const PRIMITIVE_PARTS = 10;
/** So few bytes often look like text by chance, so their numbers are shown too. */
const FEW_BYTES = 3;
/** Parts of parts, such as the wrappers of a request, can be nested without end. */
const MAX_HOPS = 16;

interface Place extends Room {
  readonly depth: number;
  /** An element is shown with its contents, and the value of a field only by its name. */
  readonly isOpen: boolean;
}

export function previewsFor(vm: Mirrors, settings: Settings, hex = settings.showHex, heap?: HeapReads): Previews {
  const { showQualifiedNames: isQualified, showLogicalViews: isLogical } = settings;
  return new Previews(new Reader(vm, heap), { hex, isQualified, isLogical });
}

/** One-line texts for values. They come from bounded reads of fields, and run no code in the target. */
export class Previews implements Lines {
  constructor(
    readonly reader: Reader,
    readonly format: Format,
  ) {}

  line(value: Value): Promise<string> {
    return this.show(value, 0, true);
  }

  /** The line for one of Kotlin's value classes, of which the JVM has only what it wraps. */
  async unboxed(valueClass: string, value: Value): Promise<string> {
    const { unboxedText } = await import('./kotlin/objects');
    const place = { ...required(ROOMS[0], 'room'), depth: 0, isOpen: true };
    const text = unboxedText(valueClass, value, this.showing(NULL, valueClass, place, []));
    return (await text.catch(ifUnknownLayout)) ?? this.line(value);
  }

  /** Short enough to stand inside another line. */
  brief(value: Value): Promise<string> {
    return this.nested(value, 1, false);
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

  private nested(value: Value, depth: number, isOpen: boolean): Promise<string> {
    return this.show(value, depth, isOpen).catch(orMissing('?', 'INVALID_INDEX', 'INVALID_LENGTH'));
  }

  private async show(value: Value, depth: number, isOpen: boolean): Promise<string> {
    if (isPrimitive(value)) return primitiveLiteral(value, this.format.hex);
    const object = asObject(value);
    if (!object) return value.tag === 'V' ? 'void' : 'null';
    const room = ROOMS[depth];
    if (!room) return '…';
    const place = { ...room, depth, isOpen: isOpen && room.parts > 0 };
    if (object.tag === '[') return this.showArray(object, place);
    if (object.tag !== 's') return this.showObject(object, place);
    const { text, length } = await this.reader.vm.strings.excerpt(object, room.limit);
    return stringLiteral(text) + (length <= room.limit ? '' : depth > 0 ? '…' : `… (${length} chars)`);
  }

  private async showObject(object: Reference, place: Place): Promise<string> {
    return (
      (await this.asProxy(object, place)) ??
      (await this.byRule(object, place, []).catch(ifUnknownLayout)) ??
      (await this.byElements(object, place).catch(ifUnknownLayout)) ??
      (await this.asKotlin(object, place).catch(ifUnknownLayout)) ??
      this.byFields(object, place)
    );
  }

  private async asKotlin(object: Reference, place: Place): Promise<string | undefined> {
    if (!this.format.isLogical || !(await (await this.reader.typeOf(object)).isKnownAsKotlin())) return undefined;
    const [{ kotlinPreview }, className] = await Promise.all([import('./kotlin/objects'), this.className(object)]);
    return kotlinPreview(object, this.showing(object, className, place, []));
  }

  private async asProxy(object: Reference, { depth, isOpen }: Place): Promise<string | undefined> {
    if (!this.format.isLogical) return undefined;
    return proxyPreview(this.reader, object, {
      ...this.format,
      instead: (target) => this.show(target, depth, isOpen),
      nested: (inner) => this.nested(inner, depth + 1, false),
    });
  }

  /** `owners` are the objects that this one is a part of. */
  private async byRule(object: Reference, place: Place, owners: readonly Reference[]): Promise<string | undefined> {
    const { reader } = this;
    const [className, lineage] = await Promise.all([this.className(object), reader.lineageOf(object)]);
    const found = await ruleFor(lineage);
    if (!found) return undefined;
    const [it, isOverridden] = await Promise.all([
      reader.snapshot(object),
      found.isText && reader.overrides(object, found.subclasses, 'toString()Ljava/lang/String;'),
    ]);
    return isOverridden ? undefined : found.rule(it, this.showing(object, className, place, owners));
  }

  private showing(object: Reference, className: string, place: Place, owners: readonly Reference[]): Showing {
    const { reader } = this;
    const { depth, isOpen, limit } = place;
    return {
      reader,
      hex: this.format.hex,
      limit,
      isOutermost: depth === 0,
      depth,
      isOpen,
      className,
      classNameOf: (other) => this.className(other),
      nested: (value, isInnerOpen = isOpen) => this.nested(value, depth + 1, isInnerOpen),
      part: async (value) => {
        const part = asObject(value);
        const path = [...owners, object];
        const isEndless = path.length > MAX_HOPS || path.some((owner) => owner.value === part?.value);
        const text = part && !isEndless ? await this.byRule(part, place, path) : undefined;
        if (text === undefined) throw new UnknownLayout('part');
        return text;
      },
      list: (part) => requiredElements(reader, part),
      items: async (elements, show) => (await this.items(elements, place, show)).text,
      listing: (elements, show, brackets) => this.listing(className, elements, place, show, brackets),
      fields: (names) => this.byFields(object, place, names),
    };
  }

  private async byElements(object: Reference, place: Place): Promise<string | undefined> {
    const elements = this.format.isLogical ? await elementsOf(this.reader, object) : undefined;
    return elements && this.listing(await this.className(object), elements, place);
  }

  private async showArray(object: Reference, place: Place): Promise<string> {
    const { reader, format } = this;
    const [className, elements] = await Promise.all([this.className(object), requiredElements(reader, object)]);
    const label = className.replace('[]', `[${elements.size}]`);
    if (!place.isOpen || elements.size === 0) return label;
    const mayBeText = className === 'byte[]' && format.isLogical && !format.hex;
    const parts = place.depth === 0 && /^[a-z]+\[\]$/.test(className) ? PRIMITIVE_PARTS : place.parts;
    const [items, text] = await Promise.all([
      this.items(elements, { ...place, parts }),
      mayBeText && bytesAsText(await wholeArray(reader, object), { reader, limit: place.limit }),
    ]);
    if (text && elements.size > FEW_BYTES) return `${label} ${text}`;
    return `${place.depth === 0 ? `${label} ` : ''}{${items.text}}${text ? ` ${text}` : ''}`;
  }

  /** Inside another collection, the contents stand alone, as Java prints them. */
  private async listing(
    className: string,
    elements: Elements,
    place: Place,
    show?: ItemText,
    brackets?: string,
  ): Promise<string> {
    const { total = elements.size } = elements;
    const label = collectionName(className) + (total === 'unknown' ? '' : ` size=${total}`);
    if (!place.isOpen || elements.size === 0) return label;
    const { text, isKeyed } = await this.items(elements, place, show);
    const [open, close] = brackets ?? (isKeyed ? '{}' : '[]');
    return `${place.depth === 0 ? `${label} ` : ''}${open}${text}${close}`;
  }

  private async items(elements: Elements, place: Place, show?: ItemText): Promise<{ text: string; isKeyed: boolean }> {
    const plain = async ({ key, value }: Item): Promise<string> =>
      (
        await Promise.all(
          (key ? [key, value] : [value]).map((part) => this.nested(part, place.depth + 1, place.isOpen)),
        )
      ).join('=');
    const items = place.parts > 0 ? await elements.page(0, place.parts) : [];
    const parts = await fitting(items.map(show ?? plain), place.width);
    return { text: joined(parts, elements.size), isKeyed: Boolean(items[0]?.key) };
  }

  private async byFields(object: Reference, place: Place, names?: readonly string[]): Promise<string> {
    const [className, lineage] = await Promise.all([this.className(object), this.reader.lineageOf(object)]);
    const isRecord = lineage.includes('java.lang.Record');
    const label = isRecord
      ? className.replace(/[^.]*\$\d*/, '')
      : `${className.replace(/\$\$Lambda.*/, ' lambda')}@${object.value}`;
    // A record or an exception has no name but its contents.
    const isValue = (isRecord || names !== undefined) && place.depth <= 1;
    if (!place.isOpen && !isValue) return isRecord ? `${label}[…]` : label;

    const { fields, values } = await (this.format.isLogical
      ? writtenFields(this.reader, object)
      : this.reader.snapshot(object));
    const all = fields.flatMap((field, at) =>
      isSynthetic(field) ? [] : [{ name: field.name, value: values[at] as Value }],
    );
    const shown = names?.flatMap((name) => all.find((each) => each.name === name) ?? []) ?? all;
    const room = (isValue && ROOMS[0]) || place;
    const parts = await Promise.all(
      shown
        .slice(0, room.parts)
        .map(
          async ({ name, value }) => `${escapeUnprintable(name)}=${await this.nested(value, place.depth + 1, false)}`,
        ),
    );
    const inside = joined(parts, shown.length);
    return isRecord ? `${label}[${inside}]` : inside ? `${label} {${inside}}` : label;
  }
}

/** The texts are all being read, but those that come too late in the line are not waited for. */
async function fitting(texts: readonly Promise<string>[], width: number): Promise<string[]> {
  const kept: string[] = [];
  for (const text of texts.map(awaitedLater)) {
    if (kept.join(', ').length < width) kept.push(await text);
    else text.catch(expecting(isGone, UnknownLayout));
  }
  return kept;
}

function joined(parts: readonly string[], count: number): string {
  return [...parts, ...(count > parts.length ? ['…'] : [])].join(', ');
}

/** `List.of` and its kin return classes whose names tell a reader nothing. */
function collectionName(className: string): string {
  return className
    .replace(/^ImmutableCollections\$(?:Sub)?(List|Set|Map).*/, '$1')
    .replace(/^(Collections|ListBuilder)\$/, '')
    .replace(/^ArraysKt_+ArraysJvmKt\$asList.*/, 'List')
    .replace(/^(?:Regular|Singleton|JdkBacked|Dense|Sparse)(?=Immutable)/, '');
}
