/** FNV-1a, for telling texts apart where no one gains from a collision. Loading node:crypto would delay the start. */
export function quickHash(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

export async function digestOf(content: string | Buffer): Promise<string> {
  return (await import('node:crypto')).createHash('sha256').update(content).digest('hex');
}
