// Spring's headers, HTTP entities, and Spring Data's pages.
import { asObject, NULL } from '../../../../jdwp/values';
import { UnknownLayout, type Snapshot } from '../../reader';
import type { Item } from '../../structures';
import { inPackage, type Family, type Rule, type View } from '../family';
import { madeOf, textIn, word, wordIn } from '../rules';
import { held, inner } from '../views';

const MAX_LISTED = 10;

const headers: Rule = async (it, showing) => {
  const header = async ({ key = NULL, value }: Item): Promise<string> => {
    const [name, values] = await Promise.all([
      word(key, showing),
      showing.list(asObject(value)).then((all) => showing.items(all)),
    ]);
    return `${name}:${values}`;
  };
  return `[${await showing.items(await showing.list(it.reference('headers')), header)}]`;
};

const body: Rule = async (it, showing) => (it.reference('body') ? `${await showing.nested(it.value('body'))},` : '');

/** `head` is what stands before the body, with its comma. */
const entity = (head: Rule): Rule =>
  madeOf([head, body, (it, showing) => showing.nested(it.value('headers'))], (...parts) => `<${parts.join('')}>`);

const reason: Rule = async (it, showing) => {
  const status = await showing.reader.follow(it, 'status');
  return status.find('reasonPhrase') ? ` ${await word(status.value('reasonPhrase'), showing)}` : '';
};

const order = madeOf(
  [wordIn('property'), 'direction', 'nullHandling', (it) => (it.number('ignoreCase') ? ', ignoring case' : '')],
  (property, direction, nulls, casing) => `${property}: ${direction}${nulls === 'NATIVE' ? '' : `, ${nulls}`}${casing}`,
);

const mimeParameters: Rule = async (it, showing) => {
  const parameters = await showing.list(it.reference('parameters'));
  const pair = async ({ key = NULL, value }: Item): Promise<string> =>
    `;${(await Promise.all([word(key, showing), word(value, showing)])).join('=')}`;
  const pairs = await Promise.all((await parameters.page(0, MAX_LISTED)).map(pair));
  return pairs.join('') + (parameters.size > MAX_LISTED ? ';…' : '');
};

const sort: Rule = async (it, showing) => {
  const orders = await showing.list(it.reference('orders'));
  const texts = await Promise.all((await orders.page(0, MAX_LISTED)).map(({ value }) => showing.part(value)));
  return [...texts, ...(orders.size > MAX_LISTED ? ['…'] : [])].join(',') || 'UNSORTED';
};

/** Spring Data 3 renamed both fields. */
function positionOf(request: Snapshot): { number: number; size: number } {
  return {
    number: request.number(request.oneOf('pageNumber', 'page')),
    size: request.number(request.oneOf('pageSize', 'size')),
  };
}

/** Its own text, and then its first elements. */
const chunk =
  (title: (it: Snapshot, position: { number: number; size: number }) => string): Rule =>
  async (it, showing) => {
    const { reader } = showing;
    const [content, request] = await Promise.all([
      showing.list(it.reference('content')),
      reader.follow(it, 'pageable'),
    ]);
    const [lineage, [first]] = await Promise.all([reader.lineageOf(request.object), content.page(0, 1)]);
    const isUnpaged = lineage[0] === 'org.springframework.data.domain.Unpaged';
    if (!isUnpaged && !lineage.includes('org.springframework.data.domain.AbstractPageRequest'))
      throw new UnknownLayout('pageable');
    const sample = asObject(first?.value);
    const position = isUnpaged ? { number: 0, size: content.size } : positionOf(request);
    const text = `${title(it, position)} containing ${sample ? await showing.classNameOf(sample) : 'UNKNOWN'} instances`;
    return showing.isOutermost && first ? `${text} [${await showing.items(content)}]` : text;
  };

export const SPRING: Family = {
  texts: inPackage<Rule>('org.springframework', {
    'http.HttpHeaders': headers,
    'http.HttpMethod': textIn('name'),
    'http.HttpStatus': async (it, showing) => `${it.number('value')} ${await word(it.value('name'), showing)}`,
    'http.DefaultHttpStatusCode': (it) => `${it.number('value')}`,
    'http.HttpEntity': entity(() => ''),
    'http.ResponseEntity': entity(madeOf(['status', reason], (code, words) => `${code}${words},`)),
    'http.RequestEntity': entity(madeOf(['method', 'url'], (method, url) => `${method} ${url},`)),
    'util.MimeType': madeOf(
      [wordIn('type'), wordIn('subtype'), mimeParameters],
      (type, subtype, rest) => `${type}/${subtype}${rest}`,
    ),

    'data.domain.Sort': sort,
    'data.domain.Sort$Order': order,
    async 'data.domain.PageRequest'(it, showing) {
      const { number, size } = positionOf(it);
      return `Page request [number: ${number}, size ${size}, sort: ${await showing.part(it.value('sort'))}]`;
    },
    'data.domain.PageImpl': chunk(
      (it, { number, size }) => `Page ${number + 1} of ${size === 0 ? 1 : Math.ceil(it.number('total') / size)}`,
    ),
    'data.domain.SliceImpl': chunk((_, { number }) => `Slice ${number}`),
  }),
  views: inPackage<View>('org.springframework', {
    // It is no Map since Spring 7.
    'http.HttpHeaders': held('headers', 'Map'),
    'util.MultiValueMapAdapter': inner('targetMap'),
    'util.LinkedCaseInsensitiveMap': inner('targetMap'),
    'util.UnmodifiableMultiValueMap': inner('delegate'),
  }),
};
