import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixtureSource, onEachJdk } from '../../support/jdks';
import { launch } from '../../support/session';

onEachJdk('a name that a lambda has not captured', (jdk) => {
  it('has the value of the call that made the lambda, or none', async () => {
    const marked = readFileSync(fixtureSource(jdk, 'expr.Origins'), 'utf8').matchAll(/\/\/ @(\w+) (\S+)/g);
    const places = [...marked].map(([, marker, value]) => ({ marker, value }));
    const session = await launch(jdk, 'expr.Origins', { breakAt: places.map(({ marker }) => marker) });
    for (const { marker, value } of places) {
      await session.expectStop(marker);
      if (value === '?') assert.match(await session.errorOf('name', 'hover'), /name is out of reach/, marker);
      else assert.equal(await session.valueOf('name', 'hover').catch(String), `"${value}"`, marker);
      await session.continue();
    }
    assert.equal(await session.expectExit(), 0);
  });
});
