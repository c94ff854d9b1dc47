// Objects that stand for a text: builders, paths, addresses, patterns and locales.
import { escapeUnprintable } from '../../../../java/literals';
import { UnknownLayout, type Snapshot } from '../../reader';
import { quoted, utf8In, wholeArray } from './bytes';
import { forEach, type Family, type Rule, type Showing } from '../family';
import { fitted, textIn, word } from '../rules';

/** It keeps the bytes that the system knows it by, and makes its string when first asked. */
const pathOfBytes: Rule = async (it, showing) => {
  const { reader, limit } = showing;
  if (it.find('stringValue') && it.reference('stringValue')) return textIn('stringValue')(it, showing);
  const start = await utf8In(reader, await wholeArray(reader, it.reference('path')), limit);
  if (!start) throw new UnknownLayout('path');
  return escapeUnprintable(start.text) + (start.isCut ? '…' : '');
};

/** The texts of these fields, or undefined for those that are null. */
function textsOf(it: Snapshot, { reader, limit }: Showing, ...fields: string[]): Promise<(string | undefined)[]> {
  return Promise.all(fields.map(async (field) => it.reference(field) && reader.text(it.value(field), limit)));
}

const after = (mark: string, part: string | undefined): string => (part === undefined ? '' : mark + part);

/** One that comes from `resolve` or `normalize` has no string until it is asked for it. */
const uri: Rule = async (it, showing) => {
  if (it.reference('string')) return textIn('string')(it, showing);
  const [scheme, authority, path, query, fragment] = await textsOf(
    it,
    showing,
    'scheme',
    'authority',
    'path',
    'query',
    'fragment',
  );
  if (path === undefined) throw new UnknownLayout('path');
  return fitted(
    (scheme ? `${scheme}:` : '') + after('//', authority) + path + after('?', query) + after('#', fragment),
    showing,
  );
};

const url: Rule = async (it, showing) => {
  const [protocol, authority, path = '', query, ref] = await textsOf(
    it,
    showing,
    'protocol',
    'authority',
    'path',
    'query',
    'ref',
  );
  return fitted(
    `${protocol}:${after('//', authority || undefined)}${path}${after('?', query)}${after('#', ref)}`,
    showing,
  );
};

const extensionsOf: Rule = async (it, showing) =>
  it.reference('localeExtensions')
    ? word((await showing.reader.follow(it, 'localeExtensions')).value('id'), showing)
    : '';

const locale: Rule = async (it, showing) => {
  const { reader } = showing;
  const base = await reader.follow(it, 'baseLocale');
  const [language, region, variant, script, extensions] = await Promise.all([
    ...['language', 'region', 'variant', 'script'].map(async (field) => word(base.value(field), showing)),
    extensionsOf(it, showing),
  ]);
  if (!language && !region) return '';
  const tail = [script, extensions].filter(Boolean).join('_');
  const rest = after('_', variant || undefined) + after('_#', tail || undefined);
  return region || rest ? `${language}_${region}${rest}` : `${language}`;
};

/** An empty row would look like a failure. */
const neverEmpty =
  (rule: Rule): Rule =>
  async (it, showing) =>
    (await rule(it, showing)) || `${showing.className} ""`;

export const TEXT: Family = {
  texts: {
    ...forEach(['java.io.File', 'sun.nio.fs.WindowsPath', 'jdk.internal.jrtfs.JrtPath'], neverEmpty(textIn('path'))),
    ...forEach(['sun.nio.fs.UnixPath', 'jdk.nio.zipfs.ZipPath', 'com.sun.nio.zipfs.ZipPath'], neverEmpty(pathOfBytes)),
    'java.net.URI': neverEmpty(uri),
    'java.net.URL': url,
    'java.util.regex.Pattern': neverEmpty(textIn('pattern')),
    'java.util.Locale': neverEmpty(locale),
    'java.util.Currency': textIn('currencyCode'),
  },
  summaries: {
    'java.nio.charset.Charset': textIn('name'),
    async 'java.lang.AbstractStringBuilder'(it, { reader, limit, className }) {
      const excerpt = await reader.vm.strings.builderExcerpt(it.object, limit, reader.heap);
      return excerpt ? `${className} ${quoted({ text: excerpt.text, isCut: excerpt.length > limit })}` : className;
    },
  },
};
