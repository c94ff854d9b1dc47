import assert from 'node:assert/strict';
import { expressionAt } from '../../../src/java/source/expressionAt';

describe('the expression at a cursor', () => {
  for (const [line, expected] of [
    ['print(till.to|tal + 1)', 'till.total'],
    ['print(ti|ll.total)', 'till'],
    ['sum| += 1', 'sum'],
    ['x = rows[at[0]][1].|größe;', 'rows[at[0]][1].größe'],
    ['return ((Cart) it).items.get(0).pri|ce;', '((Cart) it).items.get(0).price'],
    ['cart?.owner!!.na|me', 'cart?.owner!!.name'],
    ['for (i in 0..la|st)', 'last'],
    ['a +| b', ''],
  ])
    it(line, () => assert.equal(expressionAt(line.replace('|', ''), line.indexOf('|')), expected));
});
