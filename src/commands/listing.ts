import type { Children, Page, Row } from '../debug/values/rows';

export function pageOf<T>(items: readonly T[], { filter, start = 0, count }: Page): readonly T[] {
  return filter === 'named' ? [] : items.slice(start, count ? start + count : undefined);
}

export function listing(rows: readonly Row[]): Children | undefined {
  return rows.length > 0 ? { indexed: rows.length, rows: (_, page) => Promise.resolve(pageOf(rows, page)) } : undefined;
}
