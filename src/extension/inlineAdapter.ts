import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { DapConnection } from '../dap/connection';
import type { SourceTraits } from '../dap/protocol/customRequests';

/** The adapter inside the extension host, told what this extension adds to VS Code's abilities. */
export class InlineAdapter extends DapConnection {
  protected override dispatchRequest(request: Dap.Request): void {
    const traits: SourceTraits = { supportsSourceUris: true };
    const isFirst = request.command === 'initialize';
    super.dispatchRequest(
      isFirst ? { ...request, arguments: { ...(request.arguments as object), ...traits } } : request,
    );
  }
}
