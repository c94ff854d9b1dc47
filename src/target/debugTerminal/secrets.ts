import { randomBytes, timingSafeEqual } from 'node:crypto';

export function newSecret(): string {
  return randomBytes(16).toString('hex');
}

export function isSecret(given: string | undefined, secret: string): boolean {
  const [ours, theirs] = [Buffer.from(secret), Buffer.from(given ?? '')];
  return ours.length === theirs.length && timingSafeEqual(ours, theirs);
}
