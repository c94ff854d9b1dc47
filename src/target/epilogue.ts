const VERDICT =
  /^(\[INFO\] (-{20,}|BUILD |Reactor Summary)|FAILURE: Build|BUILD (SUCCESSFUL|FAILED)|((> Task )?:\S+)? FAILED$)/m;
const MAVEN_LINE = /^\[(INFO|WARNING|ERROR)\]( .*)?(\r?\n|$)/gm;

/** What a build tool says, on one stream, of a run that Stop has cut short. Its "success" or "failure" would only mislead. */
export class Epilogue {
  private isExpected = false;
  private teller: 'maven' | 'gradle' | undefined;
  private unfinishedLine = '';

  expect(): void {
    this.isExpected = true;
  }

  /** Only whole lines can be judged, and Gradle writes a task's name and its "FAILED" apart. */
  without(piece: string): string {
    if (!this.isExpected) return piece;
    const text = this.unfinishedLine + piece;
    const end = text.lastIndexOf('\n') + 1;
    this.unfinishedLine = text.slice(end);
    return this.judged(text.slice(0, end));
  }

  /** What is still to be shown once the stream has ended. */
  rest(): string {
    return this.judged(this.unfinishedLine);
  }

  private judged(text: string): string {
    const start = this.teller ? 0 : text.search(VERDICT);
    if (start < 0) return text;
    this.teller ??= text[start] === '[' ? 'maven' : 'gradle';
    // Maven may finish before its program does.
    return text.slice(0, start) + (this.teller === 'maven' ? text.slice(start).replace(MAVEN_LINE, '') : '');
  }
}
