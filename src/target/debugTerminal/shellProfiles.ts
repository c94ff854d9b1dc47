import { homedir } from 'node:os';
import path from 'node:path';
import { textAt } from '../../util/files';

const PROFILES = ['.profile', '.bash_profile', '.bashrc', '.zshenv', '.zprofile', '.zshrc', '.config/fish/config.fish'];
/** An assignment in sh or fish that does not keep the earlier value. */
const REPLACES =
  /^(?![ \t]*(?:#|alias\b)).*(?:\bJAVA_TOOL_OPTIONS=|\bset(?: -\w+)+ JAVA_TOOL_OPTIONS )(?!.*\$\{?JAVA_TOOL_OPTIONS)/m;

/** A shell reads these files after it has got its environment, so there our agent would be lost. */
export async function profileReplacesToolOptions(): Promise<boolean> {
  const texts = await Promise.all(PROFILES.map((name) => textAt(path.join(homedir(), name))));
  return texts.some((text) => REPLACES.test(text));
}
