/** Fetches `-sources.jar` files: the one for a library's source, or without `source` all that the class path lacks. */
export interface DownloadSources {
  arguments: { source?: { path?: string; sourceReference?: number } };
  body: { downloaded: string[]; unavailable: string[] };
}

/** In `initialize`: the client opens `jvm-source:` paths itself, so they come without a `sourceReference`. */
export interface SourceTraits {
  supportsSourceUris?: boolean;
}
