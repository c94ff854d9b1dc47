// Which classes and methods JUnit and TestNG take for tests.
import { typeHeadsIn, type MethodHead, type TypeHead } from './typeHeads';

interface TestMark {
  /** Of the name of the class or method. */
  readonly offset: number;
  /** Such as `Outer$Inner`, without the package. */
  readonly className: string;
  readonly method: string | undefined;
}

const TEST_ANNOTATIONS = ['Test', 'ParameterizedTest', 'RepeatedTest', 'TestFactory', 'TestTemplate', 'Theory'];
const TESTNG_CONFIGURATION = /^(Before|After)(Suite|Test|Groups|Class|Method)$/;

export function isTestAnnotation(name: string): boolean {
  return TEST_ANNOTATIONS.includes(name);
}

/** Whether JUnit runs it as a part of the class around it, and of that one's heirs. */
export function runsWithOuter({ annotations, modifiers }: TypeHead): boolean {
  return annotations.includes('Nested') && !modifiers.includes('static');
}

/** Whether it can be run without an instance of the class around it. */
export function standsAlone(type: TypeHead, outer: TypeHead): boolean {
  return type.modifiers.includes('static') || type.kind !== 'class' || outer.kind === 'interface';
}

export function isConcrete({ kind, modifiers }: TypeHead): boolean {
  return /^(class|record|object)$/.test(kind) && !modifiers.includes('abstract') && !modifiers.includes('private');
}

/** The tests that a type declares. `ancestors` are those of its supertypes whose source is known. */
export function testMethodsOf(
  type: TypeHead,
  ancestors: readonly TypeHead[],
  marksTest = isTestAnnotation,
): MethodHead[] {
  const lineage = [type, ...ancestors];
  const isTestNgClass = lineage.some(({ annotations }) => annotations.includes('Test'));
  // Libraries name their subclasses of JUnit 3's TestCase after it.
  const isUnknown = (name: string): boolean => !ancestors.some((ancestor) => ancestor.name === name);
  const isJUnit3 = lineage.some(({ supertypes }) =>
    supertypes.some((name) => name.endsWith('TestCase') && isUnknown(name)),
  );
  return type.methods.filter(({ name, annotations, modifiers, isVoid, hasParameters }) => {
    if (annotations.some(marksTest)) return true;
    if (!isVoid || !modifiers.includes('public') || modifiers.includes('static')) return false;
    if (isTestNgClass) return !annotations.some((annotation) => TESTNG_CONFIGURATION.test(annotation));
    return isJUnit3 && name.startsWith('test') && !hasParameters;
  });
}

/** Each test method that a file alone shows, after the classes that hold it. `code` has no comments or literals. */
export function testsIn(code: string): TestMark[] {
  return testsAmong(typeHeadsIn(code));
}

export function testsAmong(types: readonly TypeHead[]): TestMark[] {
  const marksOf = (type: TypeHead, className: string): TestMark[] => {
    const methods = isConcrete(type) ? testMethodsOf(type, []) : [];
    const nested = type.nested.filter(
      (inner) => standsAlone(inner, type) || (isConcrete(type) && runsWithOuter(inner)),
    );
    const inside = [
      ...methods.map(({ offset, name }) => ({ offset, className, method: name })),
      ...nested.flatMap((inner) => marksOf(inner, `${className}$${inner.name}`)),
    ];
    return inside.length > 0 && isConcrete(type)
      ? [{ offset: type.offset, className, method: undefined }, ...inside]
      : inside;
  };
  return types.flatMap((type) => marksOf(type, type.name));
}
