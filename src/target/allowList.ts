import { BlockList, isIP } from 'node:net';
import { UserError } from '../util/errors';

/** Addresses and CIDR ranges, joined by `+` as in the agent's own option. `*` admits all. */
export function parseAllowList(entries: readonly string[]): (address: string) => boolean {
  const items = entries.flatMap((entry) => entry.split(/[+,]/)).map((item) => item.trim());
  if (items.length === 1 && items[0] === '*') return () => true;
  const list = new BlockList();
  for (const item of items.length > 0 ? items : ['']) {
    const [, address = '', prefix] = /^([^/]*)(?:\/(\d{1,3}))?$/.exec(item) ?? [];
    const bits = isIP(address) === 6 ? 128 : 32;
    if (!isIP(address) || Number(prefix ?? 0) > bits)
      throw new UserError(
        `"allow" has "${item}", which is no address or range. Write such as "127.0.0.1+10.0.0.0/8", or "*" alone.`,
      );
    list.addSubnet(address, Number(prefix ?? bits), bits === 32 ? 'ipv4' : 'ipv6');
  }
  return (address) => list.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}
