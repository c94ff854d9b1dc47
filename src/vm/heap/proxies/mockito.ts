import { asObject } from '../../../jdwp/values';
import { valueAt, type ProxyKind } from './standing';

/** From the interceptor of a mock made with `delegatesTo`, to the object that answers its calls. */
const DELEGATE = ['mockCreationSettings', 'defaultAnswer', 'delegatedObject'];

/**
 * A spy is a copy of the original, and real methods run on that copy, so its own fields are the true ones. The inline
 * mock maker's spy is of the original's own class, and needs no view at all.
 */
const subclassMock: ProxyKind = {
  marker: 'mockitoInterceptor',
  declaredBy: /\$MockitoMock\$/,
  async standing(reader, mock) {
    return { target: asObject(await valueAt(reader, mock, this.marker, ...DELEGATE)) ?? mock };
  },
};

export const MOCKITO: readonly ProxyKind[] = [subclassMock];
