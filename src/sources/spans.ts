import type { Span } from './outline';

export function holdsLine(span: Span, line: number): boolean {
  return span.line <= line && line <= span.endLine;
}

export function holdsPosition(span: Span, line: number, column: number): boolean {
  return (
    holdsLine(span, line) &&
    (line > span.line || column >= span.column) &&
    (line < span.endLine || column <= span.endColumn)
  );
}

/** Spans come in source order, so the last one that holds a line is the innermost. */
export function innermost<T extends Span>(spans: readonly T[], line: number): T | undefined {
  return spans.findLast((span) => holdsLine(span, line));
}
