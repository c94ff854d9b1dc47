import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { SourceTraits } from '../dap/custom/sources';
import { Session } from '../dap/session';

/** The adapter inside the extension host, told what this extension adds to VS Code's abilities. */
export class InlineAdapter extends Session {
  protected override dispatchRequest(request: Dap.Request): void {
    const traits: SourceTraits = { supportsSourceUris: true };
    const isFirst = request.command === 'initialize';
    super.dispatchRequest(
      isFirst ? { ...request, arguments: { ...(request.arguments as object), ...traits } } : request,
    );
  }
}
