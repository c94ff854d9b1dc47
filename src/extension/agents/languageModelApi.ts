// The little that is needed of an API that VS Code 1.90, and so our @types/vscode, does not have.
import * as vscode from 'vscode';

/** Before it, `registerTool` was missing, or a proposal that throws. */
const FIRST_MINOR_VERSION = 95;

export interface PreparedInvocation {
  readonly invocationMessage: string;
  readonly confirmationMessages?: { readonly title: string; readonly message: vscode.MarkdownString };
}

export interface LanguageModelTool {
  prepareInvocation(options: { input: unknown }): Promise<PreparedInvocation>;
  invoke(options: { input: unknown }, token: vscode.CancellationToken): Promise<object>;
}

interface ToolApi {
  readonly lm: { registerTool(name: string, tool: LanguageModelTool): vscode.Disposable };
  readonly LanguageModelToolResult: new (content: object[]) => object;
  readonly LanguageModelTextPart: new (text: string) => object;
}

export function toolApi(): ToolApi | undefined {
  const [major, minor = 0] = vscode.version.split('.', 2).map(Number);
  if (major === 1 && minor < FIRST_MINOR_VERSION) return undefined;
  const api = vscode as unknown as { lm?: Partial<ToolApi['lm']> };
  return api.lm?.registerTool && (api as ToolApi);
}
