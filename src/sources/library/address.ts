// How a source that is not a file of the workspace is named. The name holds all that is needed to find it again,
// so that a breakpoint in it lasts from one debugging session to the next.
import { packageOf, withoutPackage } from '../../java/descriptors';
import { quickHash } from '../../util/hashes';

export const LIBRARY_SCHEME = 'jvm-source';
/** The same addresses, as files that an editor's viewer of profiles can open. */
export const PROFILED_SCHEME = 'jvm-profiled';
export const LISTING_SUFFIX = '.bytecode';

export interface LibraryAddress {
  /** A top-level class from the file. For a listing, the class that has the method. */
  readonly className: string;
  readonly fileName: string;
  /** The name and descriptor of a method that has no line numbers, and is shown as a listing. */
  readonly method?: string;
}

export function topLevelOf(className: string): string {
  const simple = withoutPackage(className);
  return className.slice(0, className.length - simple.length) + simple.replace(/(?<=[^$])\$.*/s, '');
}

/** Undefined if a name could lead out of an archive or a folder. */
export function uriOf({ className, fileName, method }: LibraryAddress): string | undefined {
  if (!isPlain({ className, fileName })) return undefined;
  const steps = [...packageOf(className).split('.').filter(Boolean), fileName];
  const simple = withoutPackage(className);
  // Hexadecimal, since editors differ in how they escape a descriptor.
  const query = method ? `?${Buffer.from(method).toString('hex')}` : simple === stemOf(fileName) ? '' : `?${simple}`;
  return `${LIBRARY_SCHEME}:/${steps.map(encodeURIComponent).join('/')}${query}`;
}

export function isLibraryUri(path: string): boolean {
  return path.startsWith(`${LIBRARY_SCHEME}:`);
}

export function addressOf(uri: string): LibraryAddress | undefined {
  const [, path, query] = new RegExp(`^${LIBRARY_SCHEME}:/+([^?]+)(?:\\?(.*))?$`).exec(decoded(uri)) ?? [];
  const steps = path?.split('/');
  const fileName = steps?.pop();
  if (!steps || !fileName) return undefined;
  const isListing = fileName.endsWith(LISTING_SUFFIX);
  const className = [...steps, (!isListing && query) || stemOf(fileName)].join('.');
  const address = { className, fileName, method: isListing ? Buffer.from(query ?? '', 'hex').toString() : undefined };
  return isPlain(address) ? address : undefined;
}

/** DAP's number for the source. It is the same in every session, so a client that stores it finds the source again. */
export function referenceOf(uri: string): number {
  return quickHash(uri) >>> 1 || 1;
}

/** The path of the file inside a sources archive. */
export function entryOf({ className, fileName }: LibraryAddress): string {
  return className.slice(0, className.lastIndexOf('.') + 1).replaceAll('.', '/') + fileName;
}

function isPlain({ className, fileName }: LibraryAddress): boolean {
  return (
    /^[^\\/:?.\p{Cc}]+(\.[^\\/:?.\p{Cc}]+)*$/u.test(className) && /^[^\\/:?.\p{Cc}][^\\/:?\p{Cc}]*$/u.test(fileName)
  );
}

function stemOf(fileName: string): string {
  return fileName.replace(/\.[^.]*$/, '');
}

function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch (error) {
    if (error instanceof URIError) return uri;
    throw error;
  }
}
