import { releaseToolThreads } from '../../debug/threads/toolThreads';
import { countInstances, findObsoleteFrames, replaceCode, type ObsoleteFrame } from '../../session/operations/code';
import { evaluate, objectIdOf } from '../../session/operations/evaluation';
import {
  forceReturn,
  freeCarriers,
  pause,
  pauseOthers,
  resumeAll,
  resumeOthers,
  throwException,
} from '../../session/operations/execution';
import { downloadSources } from '../../session/operations/sources';
import { placeOfFrame } from '../../session/operations/stack';
import { dumpThreads, interruptThread } from '../../session/operations/threads';
import type { Variable } from '../../session/results';
import { UserError } from '../../util/errors';
import type { References } from '../handles/references';
import type { ArgumentsOf, BodyOf, CustomRequest } from '../protocol/customRequests';
import type { Handler } from './handler';

function numbered(frames: readonly ObsoleteFrame[], references: References): BodyOf<'obsoleteFrames'> {
  const obsoleteFrames = frames.map(({ thread, frame, restartable }) => ({
    threadId: thread,
    frameId: references.frameId(frame),
    restartableFrameId: restartable && references.frameId(restartable),
  }));
  return { obsoleteFrames };
}

const asDocument =
  (form: 'own' | 'json'): Handler<ArgumentsOf<'viewValue'>, BodyOf<'viewValue'>> =>
  async ({ variable, expression, frameId }, call) => {
    const { references } = call;
    const subject = variable
      ? { variable: { parent: references.parents.get(variable.variablesReference), name: variable.name } }
      : { expression, frame: references.optionalFrame(frameId) };
    return (await import('../../session/operations/documents')).documentOf(call, subject, form);
  };

export const customHandlers: { [Name in CustomRequest]: Handler<ArgumentsOf<Name>, BodyOf<Name>> } = {
  async redefineClasses(_, { session, references, signal }) {
    const { changedClasses, obsoleteFrames } = await replaceCode(session, signal);
    return { changedClasses, ...numbered(obsoleteFrames, references) };
  },
  obsoleteFrames: async (_, { session, references }) => numbered(await findObsoleteFrames(session), references),

  forceReturn: ({ threadId, expression }, call) => forceReturn(call, threadId, expression),
  throwException: ({ threadId, expression }, call) => throwException(call, threadId, expression),
  async lastWrite({ variable, expression = '', frameId }, call) {
    const { references } = call;
    const written = variable
      ? { variable: { parent: references.parents.get(variable.variablesReference), name: variable.name } }
      : { expression, frame: references.optionalFrame(frameId) };
    return (await import('../../session/operations/history')).goToLastWrite(call, written);
  },
  returnToPresent: async (_, call) => (await import('../../session/operations/history')).returnToPresent(call),
  interruptThread: ({ threadId }, { session }) => interruptThread(session, threadId),
  pauseAll: ({ threadId }, call) => pause(call, { thread: threadId, isAll: true }),
  pauseOthers: ({ threadId }, { session }) => pauseOthers(session, threadId),
  continueAll: (_, call) => resumeAll(call),
  continueOthers: ({ threadId }, { session }) => resumeOthers(session, threadId),
  freeCarriers: ({ threadId }, { session }) => freeCarriers(session, threadId),
  releaseToolThreads: (_, { session }) => releaseToolThreads(session.debuggee),
  writeInput: ({ text }, { session }) => session.writeInput(text),
  threadDump: async (_, { session }) => ({ text: await dumpThreads(session) }),
  classHistogram: async (_, call) => ({ classes: await countInstances(call) }),
  finishProfile: (_, { session }) => session.profiling?.finish(),
  viewValue: asDocument('own'),
  valueAsJson: asDocument('json'),
  frameInfo: ({ frameId }, { session, references }) => placeOfFrame(session, references.frames.get(frameId)),
  downloadSources: ({ source }, call) => downloadSources(call, source && (call.dialect.pathOf(source) ?? '')),

  updateSettings({ settings }, { session, afterwards }) {
    session.updateSettings(settings);
    afterwards(() => session.client.outdated('variables'));
  },

  async showCommand({ command, frameId, variable }, call) {
    const { session, references, signal } = call;
    if (!command.startsWith(':'))
      throw new UserError('"command" must be a console command, such as ":threads".', 'badRequest');
    const id =
      variable && (await objectIdOf(references.parents.get(variable.variablesReference), variable.name, signal));
    const text = id ? `${command} ${id}` : command;
    const result = await evaluate(call, { text, frame: references.optionalFrame(frameId), purpose: 'console' });
    if (!result.children) return session.client.say(result.text);
    // An editor shows the children of an output's reference without their names, so the result is the only child.
    const variables = (): Promise<Variable[]> => Promise.resolve([{ ...result, name: 'result', isVirtual: true }]);
    const variablesReference = references.parents.add({ lifetime: result.children.lifetime, variables });
    call.wire.event('output', { category: 'console', output: '', variablesReference });
  },
};
