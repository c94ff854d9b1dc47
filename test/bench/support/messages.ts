// The Content-Length framing that DAP and LSP share.
export function writeMessage(stream, message) {
  const json = JSON.stringify(message);
  stream.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
}

export function readMessages(stream, handle) {
  let buffer = Buffer.alloc(0);
  stream.on('data', (chunk) => {
    buffer = Buffer.concat([buffer, chunk]);
    for (let start; (start = buffer.indexOf('\r\n\r\n') + 4) >= 4;) {
      const end = start + Number(/Content-Length: *(\d+)/i.exec(buffer.toString('latin1', 0, start))[1]);
      if (buffer.length < end) return;
      handle(JSON.parse(buffer.toString('utf8', start, end)));
      buffer = buffer.subarray(end);
    }
  });
}
