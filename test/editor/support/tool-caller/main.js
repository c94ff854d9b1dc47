// Stands in for a chat: it calls language model tools when a test tells it to, on the socket that the workspace names.
const { readFileSync } = require('node:fs');
const { connect } = require('node:net');
const { createInterface } = require('node:readline');
const vscode = require('vscode');

exports.activate = () => {
  const socket = connect(
    readFileSync(`${vscode.workspace.workspaceFolders[0].uri.fsPath}/.vscode/tool-caller`, 'utf8'),
  );
  const calls = new Map();
  createInterface(socket).on('line', async (line) => {
    const { id, name, input } = JSON.parse(line);
    if (!name) return calls.get(id).cancel();
    calls.set(id, new vscode.CancellationTokenSource());
    const answer = await vscode.lm.invokeTool(name, { input }, calls.get(id).token).then(
      ({ content }) => ({ text: content.map((part) => part.value).join('') }),
      (error) => ({ error: error.message }),
    );
    socket.write(`${JSON.stringify({ id, ...answer })}\n`);
  });
};
