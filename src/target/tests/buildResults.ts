// The results of tests that Maven or Gradle has run, from the XML reports that both write.
import { stat } from 'node:fs/promises';
import path from 'node:path';
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { placesIn, type Model } from '../../project/build/model';
import { supertypesOf } from '../../project/searchPaths';
import { expecting } from '../../util/failures';
import { findFiles, ifUnreadable, mapFiles, textAt } from '../../util/files';
import type { TestResult } from './testResult';

const FOLDERS = ['surefire-reports', 'failsafe-reports', 'test-results'];
/** `adds`, `adds()`, `adds(int)[2]` or `adds[1: a]`. Gradle gives a display name, where a test has one. */
const METHOD = /^([\p{ID_Continue}$]+)(?:\(.*?\))?(?:\[.*\])?$/su;

export async function resultsOfBuild(model: Model, since: number): Promise<TestResult[]> {
  const folders = model.flatMap(({ buildFolder }) => FOLDERS.map((name) => path.join(buildFolder, name)));
  const files = (await mapFiles(folders, (folder) => findFiles(folder, /^TEST-.*\.xml$/))).flat();
  const lists = await mapFiles(files, async (file) => {
    const isNew = ((await stat(file).catch(ifUnreadable))?.mtimeMs ?? 0) > since;
    // One is cut short when the tool is killed.
    return isNew ? ((await textAt(file).then(resultsIn).catch(expecting(XmlError))) ?? []) : [];
  });
  const outputs = placesIn(model).flatMap(({ set }) => set.kotlin?.classes ?? []);
  return outputs[0] ? mapFiles(lists.flat(), (result) => withKotlinName(result, outputs)) : lists.flat();
}

/** Only the class can tell a function's name in backticks from a display name. */
async function withKotlinName(result: TestResult, outputs: readonly string[]): Promise<TestResult> {
  const { name, className } = result;
  const { found } = await supertypesOf(className, outputs);
  const [methodName] = found
    .flatMap(({ methods }) => methods.map((method) => method.name))
    .filter((each) => name.startsWith(each) && /^([([]|$)/.test(name.slice(each.length)))
    .sort((a, b) => b.length - a.length);
  return methodName ? { ...result, methodName, test: `${className}#${methodName}` } : result;
}

export function resultsIn(report: string): TestResult[] {
  return childrenOf(parseXml(report).root, 'testcase').map((testCase) => {
    const { name = '', classname: className = '', time = '0' } = testCase.attributes;
    const [failure] = childrenOf(testCase, 'failure', 'error');
    const [skipped] = childrenOf(testCase, 'skipped');
    const methodName = METHOD.exec(name)?.[1] ?? '';
    const output = childrenOf(testCase, 'system-out', 'system-err').map(({ text }) => text);
    return {
      name,
      className,
      methodName,
      status: failure ? 'failed' : skipped ? 'skipped' : 'passed',
      message: (failure ?? skipped)?.attributes.message ?? failure?.attributes.type,
      durationMs: Math.round(Number(time.replaceAll(',', '')) * 1000) || 0,
      test: methodName ? `${className}#${methodName}` : className,
      stackTrace: failure?.text,
      output: output.join('') || undefined,
    };
  });
}

function childrenOf(element: XmlElement | null, ...names: string[]): XmlElement[] {
  return (
    element?.children.filter(
      (child): child is XmlElement => child instanceof XmlElement && names.includes(child.name),
    ) ?? []
  );
}
