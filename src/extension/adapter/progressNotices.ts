import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { Deferred, settlesWithin } from '../../util/async';

/** Work that is over sooner needs no notice. */
const QUIET_MS = 500;

interface Shown {
  readonly done: Deferred;
  message?: string;
  progress?: vscode.Progress<{ message?: string }>;
}

/** The adapter's progress. The editor shows it only for the session in focus, which one that is still starting often is not. */
export class ProgressNotices {
  private readonly notices = new Map<string, Shown>();

  constructor(private readonly cancel: (progressId: string) => void) {}

  start({ progressId, title, cancellable }: Dap.ProgressStartEvent['body']): void {
    const notice: Shown = { done: new Deferred() };
    this.notices.set(progressId, notice);
    void settlesWithin(notice.done.promise, QUIET_MS).then(async (isOver) => {
      if (isOver) return;
      const options = { location: vscode.ProgressLocation.Notification, title, cancellable };
      await vscode.window.withProgress(options, (progress, token) => {
        token.onCancellationRequested(() => this.cancel(progressId));
        (notice.progress = progress).report({ message: notice.message });
        return notice.done.promise;
      });
    });
  }

  update({ progressId, message }: Dap.ProgressUpdateEvent['body']): void {
    const notice = this.notices.get(progressId);
    if (notice) notice.message = message;
    notice?.progress?.report({ message });
  }

  end({ progressId }: Dap.ProgressEndEvent['body']): void {
    this.notices.get(progressId)?.done.resolve();
    this.notices.delete(progressId);
  }

  endAll(): void {
    for (const progressId of this.notices.keys()) this.end({ progressId });
  }
}
