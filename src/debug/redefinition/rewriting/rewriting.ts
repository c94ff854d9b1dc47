import path from 'node:path';
import { parseClassFile } from '../../../java/classfile/classFile';
import { classDescriptor, withoutPackage } from '../../../java/descriptors';
import { NULL_ID } from '../../../jdwp/ids';
import { hasClass } from '../../../project/searchPaths';
import { filterAsync, lazy } from '../../../util/async';
import { required, UserError } from '../../../util/errors';
import { expecting, ifSystemError } from '../../../util/failures';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Debuggee } from '../../debuggee';
import { familyOf, readClass, readFamily, type NewClass } from '../classFiles';
import type { Toolchain } from '../editCompiler';
import type { Installation } from '../installer';
import type { Edit, NewCode } from '../newCode';
import { hasSameShape, restartNeeded, shapeChanges } from '../shapeChanges';
import { factsAbout, takesAnyShape } from './facts';
import { askRewriter, TooNew, type Answer, type Facts, type Question } from './rewriter';
import { readerBeside, runningFamily } from './runningClasses';
import { sourceViewOf } from './sourceView';

const MAX_REASONS = 5;

export interface Plan extends Installation {
  /** For when the JVM has taken the classes. */
  accept(): void;
}

/** Turns an edit into class files that a JVM takes although it can replace only the bodies of methods. */
export class Rewriting {
  /** By family, for those that no longer run as the compiler wrote them. */
  private readonly states = new Map<string, string>();
  private readonly parts = new Map<string, NewClass>();
  /** Supertypes that only the JVM's machine has. */
  private readonly fetched = new Map<string, Buffer>();
  private readonly isNeedless = lazy(() => takesAnyShape(this.debuggee));

  constructor(
    private readonly debuggee: Pick<Debuggee, 'vm' | 'context' | 'expressions'>,
    private readonly toolchain: Toolchain,
    private readonly newCode: Pick<NewCode, 'replaced' | 'runningBytes'>,
  ) {}

  async planFor(edit: Edit, signal: AbortSignal): Promise<Plan> {
    const plain: Plan = { classes: edit.classes, parts: [], accept: () => undefined };
    const isOff = this.debuggee.context.settings().instrument === 'never';
    const changed = edit.classes.filter(isFromJava);
    if (changed.length === 0) return plain;
    if (this.states.size > 0) {
      if (isOff) throw restartNeeded('earlier edits were rewritten, and jvmDebug.instrument is now "never".');
      return this.rewrite(edit, await this.questionFor(edit, signal), signal);
    }
    if (isOff || (await this.areBodyEdits(changed)) || (await this.isNeedless())) return plain;
    const question = await this.questionFor(edit, signal);
    // Most edits of a class with lambdas move none of them. This answer needs no facts, and no JDK is no obstacle.
    const first = await this.ask(question, signal).catch(expecting(UserError, TooNew));
    signal.throwIfAborted();
    return first && first.states.size + first.refusals.length > 0 ? this.rewrite(edit, question, signal) : plain;
  }

  /** What the compiler numbers may have changed places, although the shape is the same. */
  private async areBodyEdits(classes: readonly NewClass[]): Promise<boolean> {
    const isBodyEdit = async ({ shape }: NewClass): Promise<boolean> => {
      if (/\$\d/.test(shape.name) || shape.methods.some(({ name }) => /^(lambda|access)\$/.test(name))) return false;
      const running = await this.newCode.runningBytes(shape.name);
      if (running) return hasSameShape(parseClassFile(running), shape);
      if (familyOf(shape.name) !== shape.name) return false;
      const copies = await this.debuggee.vm.types.named(classDescriptor(shape.name));
      return (await Promise.all(copies.map((type) => shapeChanges(type, shape)))).flat().length === 0;
    };
    return !(await Promise.all(classes.map(isBodyEdit))).includes(false);
  }

  private async questionFor(edit: Edit, signal: AbortSignal): Promise<Inquiry> {
    const compiled: NewClass[] = [];
    const running: NewClass[] = [];
    const peers: TypeMirror[] = [];
    const given = [...edit.classes, ...edit.unchanged].filter(isFromJava);
    for (const family of new Set(given.map(({ shape }) => familyOf(shape.name)))) {
      const members = await wholeFamily(given.filter(({ shape }) => familyOf(shape.name) === family));
      const copies = await Promise.all(
        members.map(({ shape }) => this.debuggee.vm.types.named(classDescriptor(shape.name))),
      );
      // Nothing can be defined beside a class of the boot loader.
      if ((await Promise.all(copies.flat().map((type) => type.loader()))).includes(NULL_ID)) continue;
      compiled.push(...members);
      peers.push(...copies.flat());
      const readLocal = (name: string): Promise<Buffer | undefined> => this.newCode.runningBytes(name);
      if (!this.states.has(family))
        running.push(...(await runningFamily(this.debuggee, family, copies.flat(), readLocal, signal)));
    }
    return { compiled, running, peers, paths: [...new Set([...(await this.toolchain.paths()), ...edit.compilePath])] };
  }

  private async ask({ compiled, running, paths }: Inquiry, signal: AbortSignal, facts?: Facts): Promise<Answer> {
    const { states } = this;
    const replaced = [...this.newCode.replaced].filter(([name]) => !states.has(familyOf(name)));
    const question: Question = {
      compiled: compiled.map(({ bytes }) => bytes),
      running: running.map(({ bytes }) => bytes),
      known: [...this.fetched.values(), ...replaced.map(([, bytes]) => bytes)],
      paths,
      states,
      facts,
    };
    return askRewriter(await this.toolchain.jdk(), question, signal);
  }

  private async rewrite(edit: Edit, inquiry: Inquiry, signal: AbortSignal): Promise<Plan> {
    const { vm, context } = this.debuggee;
    const names = inquiry.compiled.map(({ shape }) => shape.name);
    const known = await factsAbout(vm, names, [...this.states.keys()], signal);
    const facts = { ...known, replaceable: await this.replaceableIn(inquiry.compiled, known.loaded) };
    let answer = await this.ask(inquiry, signal, facts);
    while (answer.missing.length > 0 && answer.refusals.length === 0) {
      for (const name of answer.missing) await this.fetch(name, inquiry.peers, signal);
      answer = await this.ask(inquiry, signal, facts);
    }
    if (answer.refusals.length > 0) throw restartNeeded(`${answer.refusals.slice(0, MAX_REASONS).join('; ')}.`);

    const parts = new Map([...this.parts, ...answer.parts.map((part) => [part.shape.name, part] as const)]);
    const rewritten = answer.classes.map(({ bytes, shape, isFree, partNames, differences }): NewClass => {
      const viewFor = (type: TypeMirror): ReturnType<typeof sourceViewOf> => sourceViewOf(vm, type, differences);
      return {
        bytes,
        shape,
        rewritten: { isFree, parts: partNames.map((name) => required(parts.get(name), name)), viewFor },
      };
    });
    return {
      classes: [...edit.classes.filter(({ shape }) => !answer.states.has(familyOf(shape.name))), ...rewritten],
      parts: answer.parts,
      accept: () => {
        for (const [family, state] of answer.states) this.states.set(family, state);
        for (const [name, part] of parts) this.parts.set(name, part);
        for (const note of answer.notes) context.listener.message(note);
      },
    };
  }

  /** Otherwise the JVM will load the class file that it was started with, and keep that shape. */
  private replaceableIn(compiled: readonly NewClass[], loaded: readonly string[]): Promise<string[]> {
    const isReplaceable = async (family: string): Promise<boolean> =>
      this.toolchain.overlay !== undefined ||
      compiled.some(({ shape, file }) => file && familyOf(shape.name) === family) ||
      (!loaded.some((name) => familyOf(name) === family) && !(await hasClass(await this.toolchain.paths(), family)));
    return filterAsync([...new Set(compiled.map(({ shape }) => familyOf(shape.name)))], isReplaceable);
  }

  private async fetch(className: string, [peer]: readonly TypeMirror[], signal: AbortSignal): Promise<void> {
    const bytes = peer && !this.fetched.has(className) && (await readerBeside(this.debuggee, peer, signal)(className));
    if (!bytes)
      throw restartNeeded(
        `the edit changes more than method bodies, and the class file of ${className} was not found.`,
      );
    this.fetched.set(className, bytes);
  }
}

interface Inquiry {
  readonly compiled: readonly NewClass[];
  readonly running: readonly NewClass[];
  /** The loaded copies of the compiled classes. */
  readonly peers: readonly TypeMirror[];
  readonly paths: readonly string[];
}

/** Other compilers number and name things in ways of their own. */
function isFromJava({ shape }: NewClass): boolean {
  return shape.sourceFile?.endsWith('.java') ?? false;
}

/** Of a family that another build has compiled, only the files that changed were noticed. */
async function wholeFamily(members: readonly NewClass[]): Promise<readonly NewClass[]> {
  const { file, shape } = required(members[0], 'class');
  if (!file) return members;
  return readFamily(familyOf(shape.name), async (name) => {
    const beside = path.join(path.dirname(file), `${withoutPackage(name)}.class`);
    const found = members.find((each) => each.shape.name === name) ?? (await readClass(beside).catch(ifSystemError));
    return found && { ...found, file: beside };
  });
}
