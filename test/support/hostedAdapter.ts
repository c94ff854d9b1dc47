// Hosts the adapter as an editor's extension host does. Takes requests as an argument, and prints each message with its time.
import { Session } from '../../src/dap/session';

const session = new Session();
session.onDidSendMessage((message) => console.log(JSON.stringify({ ...message, at: performance.now() })));
for (const request of JSON.parse(process.argv[2])) session.handleMessage(request);
