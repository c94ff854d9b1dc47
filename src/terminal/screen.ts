import { clearLine, cursorTo, type Interface } from 'node:readline';

const STYLES = { heading: 1, faint: 2, error: 31, prompt: 32, current: 33 } as const;
type Style = keyof typeof STYLES;

/** Keeps a source file or a value from sending control sequences to the terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}|[\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

/** Everything that the debugger writes. A line that comes while the user types goes above the prompt. */
export class Screen {
  private readonly hasColour = process.stdout.isTTY && process.stdout.hasColors();
  private prompting: Interface | undefined;
  private isMidLine = false;

  print(text: string, style?: Style): void {
    this.abovePrompt(() => process.stdout.write(`${this.isMidLine ? '\n' : ''}${this.styled(text, style)}\n`));
    this.isMidLine = false;
  }

  /** The program's own output is passed on as it is. */
  relay(text: string, stream: NodeJS.WriteStream): void {
    this.abovePrompt(() => {
      stream.write(text);
      this.isMidLine = !text.endsWith('\n');
    });
  }

  /** With no text, what is typed belongs to the program, whose own prompt must stay on the screen. */
  prompt(reader: Interface, text: string): void {
    reader.setPrompt(text && this.styled(text, 'prompt'));
    this.prompting = text ? reader : undefined;
    if (text) this.drawPrompt(reader);
  }

  /** The user has ended the line. */
  leavePrompt(): void {
    this.prompting = undefined;
    this.isMidLine = false;
  }

  private styled(text: string, style: Style | undefined): string {
    return style && this.hasColour ? `\x1b[${STYLES[style]}m${printable(text)}\x1b[0m` : printable(text);
  }

  private abovePrompt(write: () => void): void {
    if (this.prompting && process.stdout.isTTY) {
      cursorTo(process.stdout, 0);
      clearLine(process.stdout, 0);
    }
    write();
    if (this.prompting) this.drawPrompt(this.prompting);
  }

  private drawPrompt(reader: Interface): void {
    if (this.isMidLine) process.stdout.write('\n');
    this.isMidLine = false;
    reader.prompt(true);
  }
}
