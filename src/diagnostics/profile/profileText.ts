import path from 'node:path';
import { frameText } from '../snapshot/describe';
import type { MethodTime, Profile } from './cpuProfile';

const SHOWN_METHODS = 5;

/** The busiest methods, each as a frame that can be followed. */
export function profileText({ samples, periodMicroseconds, methods }: Profile, file: string): string {
  const busiest = (heading: string, count: (method: MethodTime) => number): string[] => {
    const rows = methods
      .filter((method) => count(method) > 0)
      .sort((a, b) => count(b) - count(a))
      .slice(0, SHOWN_METHODS)
      .map((method) => {
        const share = `${Math.round((100 * count(method)) / samples)}%`.padStart(5);
        return `${share}  ${frameText({ ...method.frame, fileName: method.file && path.basename(method.file) }).replace(/^at /, '')}`;
      });
    return rows.length > 0 ? [heading, ...rows] : [];
  };
  const isInLibraries = methods.some(({ self, withLibraries }) => withLibraries > self);
  return [
    `Wrote ${file}, with ${samples} samples of ${periodMicroseconds / 1000} ms.`,
    ...busiest('Busiest methods:', ({ self }) => self),
    ...(isInLibraries
      ? busiest('Your methods, with the library code that they call:', ({ withLibraries }) => withLibraries)
      : []),
  ].join('\n');
}
