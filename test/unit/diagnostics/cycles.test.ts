import { findCycles } from '../../../src/diagnostics/locks/cycles';
import { table } from '../../support/table';

describe('threads that wait for each other', () => {
  const cyclesIn = (waits) =>
    findCycles(new Map(waits.split(' ').map((pair) => [...pair]))).map((cycle) => cycle.join(''));
  table('are deadlocked only within a cycle', cyclesIn, [
    ['ab bc', []],
    ['aa', ['a']],
    ['xa ab bc ca ya', ['abc']],
    ['ab cd ba dc', ['ab', 'cd']],
  ]);
});
