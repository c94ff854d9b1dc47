// The link from a stand-in in jvm/terminal. It sends lines of a word and fields in Base64, and gets plain lines back.
//
//   hello SECRET               answered with the editor's own secret
//   program COMMAND JAR CWD JAVA
//   ready                      answered with a port for JDWP, and the proof that the child is to show there
//   started PID                answered with empty lines, until
//   begun
//   ended
//   undebugged WHY             at any time after `program`
import type { Socket } from 'node:net';

/** A stranger gets no more room than the longest line of a stand-in. */
const LONGEST_LINE = 65_536;

export function readMessages(socket: Socket, listen: (word: string, fields: string[]) => void): void {
  let rest = '';
  socket.setEncoding('latin1').on('data', (text: string) => {
    const lines = (rest + text).split('\n');
    rest = lines.pop() ?? '';
    if (rest.length > LONGEST_LINE) socket.destroy();
    for (const [word = '', ...fields] of lines.map((line) => line.split(' ')))
      if (!socket.destroyed)
        listen(
          word,
          fields.map((field) => Buffer.from(field, 'base64').toString()),
        );
  });
}
