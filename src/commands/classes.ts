import { readFile } from 'node:fs/promises';
import path from 'node:path';
import manifest from '../../package.json';
import { explainRefusal } from '../debug/redefinition/shapeChanges';
import { parseClassFile, type ClassFile } from '../java/classfile/classFile';
import { isJdkClass, parseMethodDescriptor, typeName } from '../java/descriptors';
import { escapeUnprintable, stringLiteral } from '../java/literals';
import { reference } from '../jdwp/values';
import { messageOf, UserError } from '../util/errors';
import { isStatic, type TypeMirror } from '../vm/types/typeMirror';
import { classesOf, matchesPattern, nameOf, positionOf } from './arguments';
import type { Action } from './host';
import { firstWord, misuse } from './table';

function lines(all: readonly string[]): string {
  return all.map(escapeUnprintable).join('\n');
}

async function readClassFile(file: string): Promise<{ bytes: Buffer; shape: ClassFile }> {
  try {
    const bytes = await readFile(file);
    return { bytes, shape: parseClassFile(bytes) };
  } catch (error) {
    throw new UserError(`${file} cannot be read as a class file: ${messageOf(error)}`);
  }
}

export const classActions = {
  async classes({ debuggee }, pattern) {
    const types = await debuggee.vm.types.loaded((signature) => matchesPattern(pattern, typeName(signature)));
    return types.map(nameOf).sort().join('\n') || `No loaded class matches ${pattern}.`;
  },

  async class(host, name) {
    const [type] = await classesOf(host, 'class', name);
    const prefix = `${type.knownSignature?.slice(0, -1)}$`;
    const [superclass, interfaces, nested] = await Promise.all([
      type.superclass(),
      type.interfaces(),
      host.debuggee.vm.types.loaded((each) => each.startsWith(prefix) && !each.slice(prefix.length).includes('$')),
    ]);
    const related = (label: string, types: readonly TypeMirror[]): Promise<string>[] =>
      types.map(async (each) => `${label}: ${await each.name()}`);
    return lines(
      await Promise.all([
        ...related(type.isArray ? 'Array' : type.isInterface ? 'Interface' : 'Class', [type]),
        ...related('extends', superclass ? [superclass] : []),
        ...related(type.isInterface ? 'extends' : 'implements', interfaces),
        ...related('nested', nested),
      ]),
    );
  },

  async methods(host, name) {
    const [type] = await classesOf(host, 'methods', name);
    const methods = await Promise.all((await type.supertypes()).map((each) => each.methods()));
    const described = methods.flat().map(({ owner, name: method, signature }) => {
      const parameters = parseMethodDescriptor(signature).parameters.map(typeName).join(', ');
      return `${nameOf(owner)} ${method}(${parameters})`;
    });
    return lines(described) || `${nameOf(type)} has no methods.`;
  },

  async fields(host, name) {
    const [type] = await classesOf(host, 'fields', name);
    const fields = (await Promise.all((await type.supertypes()).map((each) => each.fields()))).flat();
    const described = fields.map((field) => {
      const isHidden = fields.find((other) => other.name === field.name) !== field;
      const note = field.owner === type ? '' : ` (${isHidden ? 'hidden, ' : ''}inherited from ${nameOf(field.owner)})`;
      return `${isStatic(field) ? 'static ' : ''}${typeName(field.signature)} ${field.name}${note}`;
    });
    return lines(described) || `${nameOf(type)} has no fields.`;
  },

  async load(host, name) {
    if (!name) throw misuse('load');
    const { stop, frame } = positionOf(host);
    const { owner } = frame.method;
    const [ownName, loader] = await Promise.all([owner.name(), owner.loader()]);
    const from = isJdkClass(ownName) || loader === 0n ? 'Thread.currentThread().getContextClassLoader()' : '$loader';
    const value = await host.debuggee.expressions.onObject(
      stop,
      await owner.classObject(),
      `Class.forName(${stringLiteral(name)}, true, ${from})`,
      { $loader: reference(loader, 'l') },
      host.signal,
    );
    return { text: `Loaded ${name}.`, value };
  },

  async redefine(host, argument) {
    const { debuggee, hotSwap } = host;
    const [name, file] = firstWord(argument);
    if (!name) {
      const changed = (await hotSwap?.replace(host.signal)) ?? [];
      return changed.length > 0 ? lines([`Replaced the code of ${changed.join(', ')}.`]) : 'No code has changed.';
    }
    if (!file) throw misuse('redefine');
    const [types, { bytes, shape }] = await Promise.all([
      classesOf(host, 'redefine', name),
      readClassFile(path.resolve(host.cwd, file)),
    ]);
    const [type] = types;
    if (shape.name !== (await type.name()))
      throw new UserError(lines([`${file} holds ${shape.name}, not ${nameOf(type)}.`]));
    const changes = types.map((each) => ({ type: each, classFile: bytes, shape }));
    await debuggee.redefinitions.replace(changes).catch((error: unknown) => explainRefusal(error, changes));
    return `Replaced the code of ${nameOf(type)}.`;
  },

  async classpath({ debuggee }) {
    const paths = await debuggee.vm.classPath();
    if (!paths) throw new UserError('This JVM does not tell its class path.');
    return lines([`base directory: ${paths.baseDir}`, `classpath: [${paths.classPaths.join(', ')}]`]);
  },

  version({ debuggee }) {
    const { vmName, vmVersion } = debuggee.vm.agent.version;
    return lines([`This is jvm-debug ${manifest.version}`, `JVM version ${vmVersion} (${vmName})`]);
  },
} satisfies Record<string, Action>;
