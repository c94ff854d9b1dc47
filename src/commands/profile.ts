import { UserError } from '../util/errors';
import type { Host } from './host';
import { firstWord, misuse } from './table';

const MAX_SECONDS = 3600;

export function profile(host: Pick<Host, 'profile'>, argument: string): Promise<string> {
  const [given, file] = firstWord(argument);
  const seconds = /^\d+(\.\d+)?s?$/.test(given) ? parseFloat(given) : 0;
  if (seconds === 0) throw misuse('profile');
  if (seconds > MAX_SECONDS) throw new UserError(`A profile takes at most ${MAX_SECONDS} s. Give fewer seconds.`);
  return host.profile(seconds, file.replace(/^"(.*)"$/, '$1') || undefined);
}
