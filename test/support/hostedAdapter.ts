// Hosts the adapter as an editor's extension host does. Takes requests as an argument, and prints each message with its time.
import { DapConnection } from '../../src/dap/connection';

const adapter = new DapConnection();
adapter.onDidSendMessage((message) => console.log(JSON.stringify({ ...message, at: performance.now() })));
for (const request of JSON.parse(process.argv[2])) adapter.handleMessage(request);
