// What the launcher itself puts on the terminal's screen.
import { escapeUnprintable } from '../java/literals';

/** A terminal's marks for where a prompt, a command and its output begin, and where that ends. */
const [PROMPT, COMMAND, OUTPUT, END] = ['A', 'B', 'C', 'D'].map((code) => `\x1b]133;${code}\x07`);

function isScreen({ isTTY }: NodeJS.WriteStream): boolean {
  return isTTY && process.env.TERM !== 'dumb';
}

/** In a colour of its own, and unable to steer the terminal. */
function styled(text: string, stream: NodeJS.WriteStream): string {
  const plain = text.replace(/[^\t\n]+/g, escapeUnprintable);
  return isScreen(stream) ? `\x1b[36m${plain}\x1b[39m` : plain;
}

/** The line that started the launcher means nothing to the user. Scrolling, unlike erasing, keeps an earlier run's output. */
export function startFreshScreen(title: string): void {
  const { stdout } = process;
  if (!isScreen(stdout) || stdout.rows <= 1) return;
  const fresh = `${'\n'.repeat(stdout.rows - 1)}\x1b[H\x1b[2J`;
  // VS Code pins the running command over the top lines once it has scrolled away, so the title takes its place.
  const isPinned = process.env.TERM_PROGRAM === 'vscode';
  stdout.write(isPinned ? `${END}${fresh}${PROMPT}${COMMAND}${styled(title, stdout)}\n${OUTPUT}` : fresh);
}

export function showLine(text: string, onShown?: () => void): void {
  process.stderr.write(`${styled(text, process.stderr)}\n`, onShown);
}
