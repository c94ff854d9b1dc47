import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { edit, folderWith, ROOT } from '../support/files';
import { launchIn } from './support/builds';

describe('an edit of a Spring Boot service', function () {
  this.timeout(240_000);

  it('adds a lambda, a private method and a field to a proxied bean, but nothing that Spring or Hibernate must find', async () => {
    const cwd = folderWith();
    cpSync(path.join(ROOT, 'test/fixtures/lending'), cwd, { recursive: true });
    const [main, desk, loan] = ['Main', 'Desk', 'Loan'].map((name) =>
      path.join(cwd, `src/main/java/lending/${name}.java`),
    );
    const session = await launchIn(cwd, { file: main, breakAt: 'beans' });
    await session.expectStop('beans');
    const swap = async () => (await session.request('redefineClasses')).changedClasses;

    const members = `private final java.util.List<String> titles = new java.util.ArrayList<>();
      private void note(Book book) {
        titles.add(book.title + " at " + visits); // @note
      }`;
    edit(desk, 'int visits = 3;', `int visits = 3;\n${members}`);
    edit(desk, 'books.findById(1L); // @byId', 'books.findById(1L).ifPresent(book -> note(book));');
    assert.deepEqual(await swap(), ['lending.Desk']);
    await session.evaluate('desk.query()', 'repl');
    assert.match(await session.valueOf('desk.titles', 'hover'), /\["Book 1 at 3"\]/);

    const refusals = [
      [
        [desk, 'int visits', 'private final Tally tally;\n int visits'],
        /Desk adds the constructor .* by reflection, for @Service/,
      ],
      [
        [desk, 'int visits', '@Transactional public void close() {}\n int visits'],
        /Desk adds the method close\(\).* for @Transactional/,
      ],
      [[loan, 'Long id;', 'Long id; String blurb;'], /Loan adds the field blurb.* for @Entity/],
    ];
    for (const [[file, from, to], reason] of refusals) {
      edit(file, from, to);
      assert.match(await session.refusal('redefineClasses'), reason);
      edit(file, to, from);
    }
    edit(desk, 'int visits', 'public int count() { return visits; }\n int visits');
    edit(main, 'desk.query();', 'desk.count();');
    assert.match(
      await session.refusal('redefineClasses'),
      /Desk adds the method count\(\), which its proxy lending.Desk\$\$/,
    );
    edit(main, 'desk.count();', 'desk.query();');
    await swap();
    assert.equal(await session.valueOf('desk.count()'), '3');

    await session.breakIn(desk, 'note');
    await session.continue();
    await session.expectStop('note', {}, desk);
    assert.equal(session.frame.name, 'Desk.note(Book)');
    assert.equal(await session.valueOf('titles.size() + count()'), '4');
  });
});
