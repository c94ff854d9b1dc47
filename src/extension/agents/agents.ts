// The tools of `jvm-debug mcp`, as language model tools that work on the editor's own sessions.
import * as vscode from 'vscode';
import { lazy } from '../../util/async';
import type { AdapterWatcher } from '../adapter/watcher';
import { TOOL_PREFIX } from '../contributions/contribution';
import { toolApi } from './languageModelApi';
import { registerToolBreakpoints } from './toolBreakpoints';

interface Manifest {
  readonly contributes: { readonly languageModelTools: readonly { readonly name: string }[] };
}

/** Each session is watched from its start, since a tool may later ask what it has printed and why it has stopped. */
export async function watcherFor(session: vscode.DebugSession): Promise<AdapterWatcher | undefined> {
  return toolApi() && new (await import('./editorSession')).EditorSession(session);
}

export function registerAgents({ extension, workspaceState }: vscode.ExtensionContext): vscode.Disposable[] {
  const api = toolApi();
  if (!api) return [];
  const tools = lazy(async () => new (await import('./editorTools')).EditorTools());
  const register = ({ name: id }: { name: string }): vscode.Disposable => {
    const name = id.slice(TOOL_PREFIX.length);
    return api.lm.registerTool(id, {
      prepareInvocation: async ({ input }) => (await tools()).prepare(name, input),
      async invoke({ input }, token) {
        const text = await (await tools()).invoke(name, input, token);
        return new api.LanguageModelToolResult([new api.LanguageModelTextPart(text)]);
      },
    });
  };
  const { languageModelTools } = (extension.packageJSON as Manifest).contributes;
  return [...languageModelTools.map(register), ...registerToolBreakpoints(workspaceState)];
}
