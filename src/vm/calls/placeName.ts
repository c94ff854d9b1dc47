import type { Location } from '../../jdwp/ids';
import type { Mirrors } from '../mirrors';

/** Such as `java.lang.Object.wait`. */
export async function placeName({ types }: Mirrors, location: Location): Promise<string> {
  const method = types.methodAt(location);
  const [className, info] = await Promise.all([method.owner.name(), method.info()]);
  return `${className}.${info?.name}`;
}
