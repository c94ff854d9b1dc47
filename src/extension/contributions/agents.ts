// A tool set would need a proposed API. VS Code groups an extension's tools by itself.
import { instructionsFor, toolsFor, type Tool } from '../../mcp/offer/definitions';
import { inputSchemaOf } from '../../mcp/offer/schemas';
import { TOOL_PREFIX, type Contribution } from './contribution';

const NAMES = `These descriptions and the answers name this debugger's tools without their prefix: "continue" is ${TOOL_PREFIX}continue.`;
const ON_SCREEN =
  "The user sees the session, and may step or continue between your calls. The user's own breakpoints stop it too. A session that the user has started needs no launch or attach: the other tools work on the one that has the focus.";

function entryFor(tool: Tool): object {
  const { name, title, description, attributes } = tool;
  const introduction = attributes ? [ON_SCREEN, instructionsFor(false)] : [];
  return {
    name: TOOL_PREFIX + name,
    toolReferenceName: `jvm_${name}`.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
    canBeReferencedInPrompt: true,
    displayName: `JVM Debug: ${title}`,
    userDescription: title,
    modelDescription: ['Java and Kotlin debugger.', description, ...introduction, NAMES].join(' '),
    icon: '$(debug-alt)',
    tags: ['debug', 'java', 'kotlin'],
    inputSchema: inputSchemaOf(tool),
  };
}

export const agents: Contribution = { languageModelTools: toolsFor(false).map(entryFor) };
export const toolEvents = toolsFor(false).map(({ name }) => `onLanguageModelTool:${TOOL_PREFIX}${name}`);
