// A servlet request, as its method, path and query.
import { UnknownLayout, type Snapshot } from '../../reader';
import { unitsIn, wholeArray } from '../jdk/bytes';
import { inPackage, type Family, type Rule, type Showing } from '../family';
import { fitted, sameAs } from '../rules';

const REQUEST_LINE = ['getMethod', 'getRequestURI', 'getQueryString'].map((name) => `${name}()Ljava/lang/String;`);
/** How Tomcat's MessageBytes holds its text. */
const HELD_AS = { nothing: 0, string: 1, bytes: 2, chars: 3 };

type Text = string | undefined;

async function textOf(it: Snapshot, field: string, { reader, limit }: Showing): Promise<Text> {
  return it.reference(field) && reader.text(it.value(field), limit);
}

async function requestLine(showing: Showing, ...parts: [Promise<Text>, Promise<Text>, Promise<Text>]): Promise<string> {
  const [method, path, query] = await Promise.all(parts);
  // A server empties a request that has ended, to use it again.
  if (!method || path === undefined) throw new UnknownLayout('method');
  return fitted(`${method} ${path}${query ? `?${query}` : ''}`, showing);
}

async function tomcatText(request: Snapshot, field: string, showing: Showing): Promise<Text> {
  const { reader, limit } = showing;
  if (request.value(field).tag === 's') return textOf(request, field, showing);
  const it = await reader.follow(request, field);
  const type = it.number('type');
  if (type === HELD_AS.nothing) return undefined;
  if (type === HELD_AS.string) return textOf(it, 'strValue', showing);
  if (type !== HELD_AS.bytes && type !== HELD_AS.chars) throw new UnknownLayout('type');
  const isBytes = type === HELD_AS.bytes;
  const chunk = await reader.follow(it, isBytes ? 'byteC' : 'charC');
  const range = {
    array: chunk.reference('buff'),
    start: chunk.number('start'),
    length: chunk.number('end') - chunk.number('start'),
  };
  const units = await unitsIn(reader, range, limit, isBytes ? 'B' : 'C');
  return isBytes ? Buffer.from(units).toString('latin1') : String.fromCharCode(...units);
}

const tomcat: Rule = (it, showing) => {
  const text = (field: string): Promise<Text> => tomcatText(it, field, showing);
  return requestLine(showing, text(it.oneOf('methodMB', 'method')), text('uriMB'), text('queryMB'));
};

const undertow: Rule = async (it, showing) => {
  const { reader, limit } = showing;
  const exchange = await reader.follow(it, 'exchange');
  const name = await wholeArray(reader, (await reader.follow(exchange, 'requestMethod')).reference('bytes'));
  const method = unitsIn(reader, name, limit, 'B').then((units) => Buffer.from(units).toString('latin1'));
  return requestLine(
    showing,
    method,
    textOf(exchange, 'requestURI', showing),
    textOf(exchange, 'queryString', showing),
  );
};

const jetty: Rule = async (it, showing) => {
  const metaData = await showing.reader.follow(it, '_metaData');
  const uri = await showing.reader.follow(metaData, '_uri');
  return requestLine(
    showing,
    textOf(metaData, '_method', showing),
    textOf(uri, '_path', showing),
    textOf(uri, '_query', showing),
  );
};

/** A wrapper that has one of these methods may answer differently from the request inside, as after a forward. */
const wrapper =
  (className: string, field: string, methods: readonly string[]): Rule =>
  async (it, showing) => {
    const subclasses = (await showing.reader.lineageOf(it.object)).indexOf(className);
    const [inside, isChanged] = await Promise.all([
      showing.part(it.value(field)),
      showing.reader.overrides(it.object, subclasses, ...methods),
    ]);
    return isChanged ? `${showing.className} around ${inside}` : inside;
  };

const wrappers = (names: readonly string[], field: string, methods: readonly string[]): Record<string, Rule> =>
  Object.fromEntries(names.map((name) => [name, wrapper(name, field, methods)]));

export const SERVLET: Family = {
  summaries: {
    ...wrappers(
      ['jakarta', 'javax'].map((root) => `${root}.servlet.http.HttpServletRequestWrapper`),
      'request',
      REQUEST_LINE,
    ),
    'org.apache.catalina.connector.RequestFacade': sameAs('request'),
    'org.apache.catalina.connector.Request': sameAs('coyoteRequest'),
    'org.apache.coyote.Request': tomcat,
    'io.undertow.servlet.spec.HttpServletRequestImpl': undertow,
    ...inPackage(['org.eclipse.jetty.ee10.servlet', 'org.eclipse.jetty.ee11.servlet'], {
      ServletApiRequest: async (it: Snapshot, showing: Showing) =>
        showing.part((await showing.reader.follow(it, '_servletChannel')).value('_request')),
    }),
    ...wrappers(['org.eclipse.jetty.server.Request$Wrapper'], '_request', [
      'getMethod()Ljava/lang/String;',
      'getHttpURI()Lorg/eclipse/jetty/http/HttpURI;',
    ]),
    'org.eclipse.jetty.server.internal.HttpChannelState$ChannelRequest': jetty,
    'org.springframework.mock.web.MockHttpServletRequest': (it, showing) =>
      requestLine(
        showing,
        textOf(it, 'method', showing),
        textOf(it, 'requestURI', showing),
        textOf(it, 'queryString', showing),
      ),
  },
};
