import * as vscode from 'vscode';
import { isObject } from '../../config/option';
import { toolsFor } from '../../mcp/offer/definitions';
import { Toolbox } from '../../mcp/toolbox';
import { confirmationOf } from './confirmations';
import { editorHost } from './editorHost';
import type { EditorSession } from './editorSession';
import type { PreparedInvocation } from './languageModelApi';

/** A call that the user declines is never heard of again. */
const MOST_PREPARED = 100;

/** The editor first prepares a call, then asks the user if it was told to, and then makes it. */
export class EditorTools {
  private readonly toolbox = new Toolbox(editorHost);
  private readonly tools = toolsFor(false);
  /** By call, the session that the user was asked about. The focus may move to another before the answer. */
  private readonly agreed = new Map<string, number>();

  prepare(name: string, input: unknown): PreparedInvocation {
    const tool = this.tools.find((each) => each.name === name);
    const invocationMessage = tool?.title ?? name;
    const key = JSON.stringify([name, input]);
    const program = tool && 'session' in tool.parameters ? this.toolbox.sessionFor(input) : undefined;
    const subject = program && !program.isOver ? (program.watched as EditorSession) : undefined;
    const confirmation = confirmationOf(name, input, subject);
    this.agreed.delete(key);
    if (program && (confirmation || name === 'stop')) this.agreed.set(key, program.number);
    for (const old of [...this.agreed.keys()].slice(0, -MOST_PREPARED)) this.agreed.delete(old);
    if (!confirmation) return { invocationMessage };
    const message = new vscode.MarkdownString(confirmation.markdown);
    return { invocationMessage, confirmationMessages: { title: confirmation.title, message } };
  }

  /** The editor gives a model the message of an error as the tool's failure. */
  async invoke(name: string, input: unknown, token: vscode.CancellationToken): Promise<string> {
    const key = JSON.stringify([name, input]);
    const session = this.agreed.get(key);
    this.agreed.delete(key);
    const given = session ? { ...(isObject(input) && input), session } : input;
    const cancelling = new AbortController();
    const listener = token.onCancellationRequested(() => cancelling.abort());
    if (token.isCancellationRequested) cancelling.abort();
    // Reporting progress needs a proposed API. A build shows its own.
    const { text, isError } = await this.toolbox.call(name, given, {
      signal: cancelling.signal,
      report: () => undefined,
    });
    listener.dispose();
    if (cancelling.signal.aborted) throw new vscode.CancellationError();
    if (isError) throw new Error(text);
    return text;
  }
}
