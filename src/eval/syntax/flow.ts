// What the shape of a lambda's body tells before its names mean anything (JLS 15.27.2).
import type { Statement, StatementOf } from './ast';

/** The statements directly inside one, without those of its lambdas, classes and switch expressions. */
export function statementsIn(statement: Statement): readonly Statement[] {
  switch (statement.kind) {
    case 'block':
    case 'synchronized':
      return statement.body;
    case 'if':
      return statement.otherwise ? [statement.then, statement.otherwise] : [statement.then];
    case 'loop':
    case 'forEach':
    case 'labelled':
      return [statement.body];
    case 'try':
      return [statement.body, ...statement.catches.map(({ body }) => body), ...[statement.cleanUp ?? []].flat()];
    case 'switch':
      return statement.cases.flatMap(({ body }) => body);
    default:
      return [];
  }
}

function allIn(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) => [statement, ...allIn(statementsIn(statement))]);
}

export function returnsIn(body: readonly Statement[]): StatementOf<'return' | 'yield'>[] {
  return allIn(body).filter((statement) => statement.kind === 'return') as StatementOf<'return' | 'yield'>[];
}

/** Whether a body with no `return` can come to its end. */
export function mayEnd(body: readonly Statement[]): boolean {
  return body.every((statement) => {
    const inside = statementsIn(statement);
    const breaks = (): boolean => allIn(inside).some(({ kind }) => kind === 'break');
    switch (statement.kind) {
      case 'throw':
        return false;
      case 'if':
        return !statement.otherwise || inside.some((branch) => mayEnd([branch]));
      case 'loop':
        return (statement.test !== undefined && statement.test.kind !== 'literal') || breaks();
      case 'try':
        return inside.some((part) => part !== statement.cleanUp && mayEnd([part]));
      case 'switch':
        return (
          breaks() ||
          !statement.cases.some(({ isDefault }) => isDefault) ||
          statement.cases.some((each) => mayEnd(each.body))
        );
      case 'forEach':
        return true;
      default:
        return mayEnd(inside) || breaks();
    }
  });
}
